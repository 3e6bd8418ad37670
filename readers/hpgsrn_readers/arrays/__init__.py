"""MATLAB, NumPy and Matrix Market files."""
