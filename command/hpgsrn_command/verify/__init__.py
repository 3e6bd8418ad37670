"""`hpgsrn verify`: judge the traces that a port wrote."""
