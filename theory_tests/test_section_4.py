"""Section 4: decrease, support identification and rates.

There is a test for each claim in checks/hpgsrn_checks/claims/section_4/.
"""

from theory_tests.claims_as_tests import for_section

globals().update(for_section(4))
