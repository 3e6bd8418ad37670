"""Section 2: the prox, stationary points, F on a fixed support, and the KL property.

There is a test for each claim in checks/hpgsrn_checks/claims/section_2/.
"""

from theory_tests.claims_as_tests import for_section

globals().update(for_section(2))
