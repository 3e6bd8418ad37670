"""What judges the reference and its ports: the paper's claims, and the step-by-step oracle."""

import lazy_loader

# __init__.pyi lists the public names. Each loads on first use,
# which keeps the command quick to start.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
