"""The problem min f(Ax) + λ Σ|x_i|^q: its data, its losses and the functions built on them."""
