"""Rebuild Tables 1 and 2: `python -m benchmarks.tables`."""
