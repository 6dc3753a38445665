"""The `lastmile` command, without the parts that need gRPC or libtorch."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's own handlers would wait for the command to end.
    for number in (signal.SIGINT, signal.SIGPIPE):
        signal.signal(number, signal.SIG_DFL)
    return _native.run(["lastmile", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
