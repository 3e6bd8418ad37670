"""All that the checks know of each loss. record.py defines a record; registry.py lists them."""
