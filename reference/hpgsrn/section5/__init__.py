"""Section 5: the stopping rule, the driver that applies it, and the solvers it compares."""
