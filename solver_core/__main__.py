"""`python -m solver_core` is `loadbal-solve`."""

import sys

from solver_core.cli import main

sys.exit(main())
