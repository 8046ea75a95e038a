"""What every method works on: the problem in integers, a time budget and the best so far."""
