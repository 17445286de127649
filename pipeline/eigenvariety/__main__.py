"""``python -m eigenvariety``."""

from eigenvariety.cli.main import main

raise SystemExit(main())
