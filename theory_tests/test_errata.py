"""Slips in the paper, which must be refuted, and remarks on it, which must hold.

There is a test for each claim in checks/hpgsrn_checks/claims/errata.py.
"""

from hpgsrn_checks.claims.registry import CLAIMS, STATEMENTS, is_part
from theory_tests.claims_as_tests import for_claims

UNNUMBERED = [id for id in CLAIMS if not any(is_part(id, each.id) for each in STATEMENTS)]

globals().update(for_claims(UNNUMBERED))
