"""The problems that claims and ports are tried on: drawn ones, hand-made ones, and the search."""
