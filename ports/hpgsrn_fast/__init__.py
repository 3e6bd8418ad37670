"""A fast port of hpgsrn, for the least-squares and logistic losses in float64.

`iterate` is Algorithm 3.2, and the oracle holds it to that. `solve` and `path` add heuristics that
choose the columns, so they end at other local minimisers than the reference does. The estimators
put `solve` behind scikit-learn's interface.
"""

import lazy_loader

# __init__.pyi lists the public names. Each loads on first use,
# as scikit-learn takes a second.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
