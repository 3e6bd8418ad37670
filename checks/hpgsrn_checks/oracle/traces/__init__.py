"""Traces, the files in which a port records its iterates."""
