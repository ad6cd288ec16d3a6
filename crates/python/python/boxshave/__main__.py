"""The `boxshave` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and returns its exit code."""
    # It handles Ctrl-C itself, after which Python's handler would still raise.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["boxshave", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
