"""Exact Pareto fronts, and the choice of a compromise among their points."""
