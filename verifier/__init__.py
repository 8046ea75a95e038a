"""The verifier of certificates: one file that imports nothing else of dfjsp."""
