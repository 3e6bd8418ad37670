"""The test vectors: problems for a port to solve, and the folder that holds them."""
