"""The test vectors are the same on every computer. The digests are regression values.

To compare other orders of summation, run this file under tests/rounding. If a change to the
problems is meant, raise `REVISION` in documents.py with the digests.
"""

import hashlib
import json

import numpy as np
import pytest

from hpgsrn_checks.oracle.prox_check import DEFAULT_QS, probes
from hpgsrn_checks.oracle.vectors.documents import REVISION
from hpgsrn_checks.oracle.vectors.ladder import stored_problems
from hpgsrn_checks.oracle.vectors.sets import Scope

DIGESTS = {
    Scope(): "60497d60cbdd2ce1",
    Scope("logistic", 0.7, section5=True): "886ad1d47e0a37a1",
    Scope("least-squares", 0.99, section5=True): "c8b5c428abdd48ad",
    Scope("logistic", 0.01, section5=True): "1ced2ce2b16affa0",
}


def digest_of(data):
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:16]


@pytest.mark.parametrize("scope", DIGESTS, ids=str)
def test_the_problems(scope):
    digests = {}
    for name, case in stored_problems(scope).items():
        digests[name] = hashlib.sha256(np.asarray(case["A"], "<f8").tobytes()).hexdigest()
        digests[name] += json.dumps(case | {"A": None}, sort_keys=True)
    assert (REVISION, digest_of(digests)) == (3, DIGESTS[scope])


def test_the_cases_of_the_prox():
    assert digest_of([list(probes(q)) for q in DEFAULT_QS]) == "0a7a14a51c010749"
