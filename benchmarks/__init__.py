"""Timings: `pytest benchmarks`, and the studies that docs/benchmarks.md reports."""
