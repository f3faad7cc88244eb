import sys

from zeromode.cli import main

sys.exit(main())
