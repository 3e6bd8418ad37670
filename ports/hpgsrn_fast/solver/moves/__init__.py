"""Ways to lower F from a point. Each is tried by the solver, which keeps what is lower."""
