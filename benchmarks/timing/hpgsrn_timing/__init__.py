"""The timing report, which `hpgsrn time` and `pytest benchmarks` both run. It is internal."""
