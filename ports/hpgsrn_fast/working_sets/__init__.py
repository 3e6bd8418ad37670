"""The solver around Algorithm 3.2: it chooses columns, and decides when to stop."""
