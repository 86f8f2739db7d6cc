"""The `directrix` command, also as `python -m directrix`."""

import os
import signal
import sys

from . import _native


def main() -> None:
    """Runs the command line, and ends the process with its status."""
    # Python's own handler would only take note of Ctrl-C until the command returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.update(_native.driver_settings())
    sys.exit(_native.command(["directrix", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
