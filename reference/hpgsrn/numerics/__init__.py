"""Arithmetic and linear algebra: all that depends on the working precision."""
