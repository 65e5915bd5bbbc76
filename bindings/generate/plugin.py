"""The function table for hosts that use dlopen."""

import re

from calls import NOTICE
from header import ROOT, Interface

HEADER = "include/multimsm/plugin.h"


def files(interface: Interface) -> dict[str, str]:
    # Entries keep their places, and new ones go at the end.
    names = re.findall(r"__typeof__\(mmsm_(\w+)\)\*", (ROOT / HEADER).read_text()) if (ROOT / HEADER).exists() else []
    names += [f.name[5:] for f in interface.functions if f.name[5:] not in names]
    members = "".join(f"  __typeof__(mmsm_{name})* {name};\n" for name in names)
    header = f"""// {NOTICE}

/// For hosts that load the library with dlopen(): look up "mmsm_get_api", and call the rest through
/// its table.
#ifndef MULTIMSM_PLUGIN_H
#define MULTIMSM_PLUGIN_H

#include "multimsm/multimsm.h"

#define MMSM_API_VERSION 1

/// Every function, without its prefix. Later releases add entries at the end only.
typedef struct mmsm_api {{
  mmsm_index struct_size;
  mmsm_index api_version;
{members}}} mmsm_api;

/// Pass MMSM_API_VERSION and sizeof(mmsm_api). Returns NULL if the library is older than that.
MMSM_API const mmsm_api* mmsm_get_api(mmsm_index api_version, mmsm_index size);
typedef const mmsm_api* (*mmsm_get_api_function)(mmsm_index api_version, mmsm_index size);

#endif
"""
    entries = "".join(f"    mmsm_{name},\n" for name in names)
    source = f"""// {NOTICE}
#include "multimsm/plugin.h"

namespace {{

constexpr mmsm_api all_functions{{
    sizeof(mmsm_api),
    MMSM_API_VERSION,
{entries}}};

}}  // namespace

const mmsm_api* mmsm_get_api(mmsm_index api_version, mmsm_index size) {{
  const bool known = api_version >= 1 && api_version <= all_functions.api_version;
  return known && size <= all_functions.struct_size ? &all_functions : nullptr;
}}
"""
    return {HEADER: header, "src/capi/plugin.cpp": source}
