"""Schedules in the layouts and numberings of other programs, fitted to an instance."""
