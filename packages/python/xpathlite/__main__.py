"""The command xpathlite, which takes the place of this process."""

import os
import signal
import sys

from . import _COMMAND


def main() -> None:
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores them, and the command would inherit that
        signal.signal(number, signal.SIG_DFL)
    os.execv(_COMMAND, ["xpathlite", *sys.argv[1:]])


if __name__ == "__main__":
    main()
