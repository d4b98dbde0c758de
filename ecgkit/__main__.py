"""`python -m ecgkit` is the `ecgkit` command."""

import sys

from ecgkit.cli import main

if __name__ == "__main__":
    sys.exit(main())
