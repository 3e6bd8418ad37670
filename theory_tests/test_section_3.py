"""Section 3: the two algorithms, and why they are well defined.

There is a test for each claim in checks/hpgsrn_checks/claims/section_3/.
"""

from theory_tests.claims_as_tests import for_section

globals().update(for_section(3))
