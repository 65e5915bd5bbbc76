"""Starts the `mmsm` that the package holds."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).parent / "bin/mmsm"
    if not program.exists():
        sys.exit("This copy of multimsm was not installed by pip, so it holds no mmsm.")
    # Python ignores this signal, and mmsm would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, ["mmsm", *sys.argv[1:]])


if __name__ == "__main__":
    main()
