"""Algorithm 3.2 in float64, tuned wherever the paper leaves a choice."""
