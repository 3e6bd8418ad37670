"""`hpgsrn solve`: fit a sparse model to a data file."""
