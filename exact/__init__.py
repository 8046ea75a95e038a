"""The exact methods that need no MILP solver."""
