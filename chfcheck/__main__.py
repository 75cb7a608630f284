"""`python -m chfcheck`"""

import sys

from chfcheck.cli import main

if __name__ == "__main__":
    sys.exit(main())
