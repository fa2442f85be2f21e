"""`python -m kcal`."""

from kcal.cli.main import main

raise SystemExit(main())
