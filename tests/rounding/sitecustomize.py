"""Python imports this file at start-up if its folder is on PYTHONPATH. See reordering.py."""

import os

if seed := int(os.environ.get("HPGSRN_ROUNDING") or 0):
    import reordering

    reordering.install(seed)
