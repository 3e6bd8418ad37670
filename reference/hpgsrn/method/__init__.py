"""Section 3: the prox, Algorithms 3.1 and 3.2, and the safeguards around them."""
