"""What drivers report, and what follows from it."""

import pytest
from expectations import meets, run_case
from helpers import CASES, expected_rows


@pytest.mark.parametrize(("file", "options", "expected"), expected_rows(CASES / "record"))
def test_cases_with_known_answers(sdvrp, file, options, expected):
    outcome = run_case(sdvrp, CASES / "record", file, options)
    assert meets(expected, *outcome), outcome
