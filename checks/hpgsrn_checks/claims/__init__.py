"""The claims, by the paper's sections, with its errata and tables. registry.py gathers them."""
