"""The `sewer-audit` command of an installed wheel, and `python -m sewer_audit`."""

import os
import signal
import subprocess
import sys

from .program import OWN_PROGRAM


def main() -> int:
    """Hand the arguments to the program in this package."""
    command = [str(OWN_PROGRAM), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl+C reaches the program, which then ends this too.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
