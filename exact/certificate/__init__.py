"""Proofs of a bound that the verifier can check."""
