"""The files that ports exchange with the oracle: traces in, test vectors out."""
