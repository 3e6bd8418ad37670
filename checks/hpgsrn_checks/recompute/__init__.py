"""The checks' own F, derivatives and minimisers, with bounds on what rounding may do to them."""
