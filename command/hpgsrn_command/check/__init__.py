"""`hpgsrn check`: put the paper's claims to the test."""
