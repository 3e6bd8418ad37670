"""F, its derivatives, the prox and linear algebra, in float64."""
