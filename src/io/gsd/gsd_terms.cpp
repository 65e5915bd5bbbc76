#include "io/gsd/gsd_terms.h"

namespace mmsm {

Terms read_gsd_terms(const GsdFile& file, const GsdTermChunks& chunks, Index width,
                     Index particles) {
  const Index count = file.read_integers(chunks.count, 1)[0];
  Terms terms;
  terms.width = width;
  if (chunks.names.present()) terms.type_names = file.read_names(chunks.names);
  if (count == 0) return terms;
  if (!chunks.groups.present()) {
    fail(Fault::bad_input, "{} is {}, but no group is stored", file.name_of(chunks.count), count);
  }
  terms.members = file.read_integers(chunks.groups, count, width);
  for (const Index member : terms.members) {
    if (member >= 0 && member < particles) continue;
    fail(Fault::bad_input, "{} names particle {}, but there are only {}",
         file.name_of(chunks.groups), member, particles);
  }
  if (terms.type_names.empty()) terms.type_names = {"A"};
  if (!chunks.types.present()) {
    terms.types.assign(count, 0);
    return terms;
  }
  for (const Index type : file.read_integers(chunks.types, count)) {
    if (type < 0 || type >= std::ssize(terms.type_names)) {
      fail(Fault::bad_input, "{} holds {}, but there are only {} types", file.name_of(chunks.types),
           type, terms.type_names.size());
    }
    terms.types.push_back(static_cast<Id>(type));
  }
  return terms;
}

}  // namespace mmsm
