"""Algorithm 3.2 itself, as the oracle checks it."""
