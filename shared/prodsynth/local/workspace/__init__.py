"""A run's `--out` folder, and what it remembers from one run to the next."""
