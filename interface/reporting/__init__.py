"""One HTML file, which works offline, for a result, a front or an experiment."""
