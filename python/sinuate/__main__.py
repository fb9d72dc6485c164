"""The `sinuate` command."""

import signal
import sys

from . import _native
from ._devices import quieten_driver


def main() -> int:
    """Run the command line, and return its exit status."""
    # Python's own handler would wait until the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    quieten_driver()
    return _native.run_command(["sinuate", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
