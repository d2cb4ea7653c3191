"""Small problems whose costs are pyvroom's. Those that need a map have stand-ins in tests/roads/test_vroom.py."""

import json

import pytest
from helpers import CASES, expected_rows
from vroom_answers import faults_of

FOLDER = CASES / "vroom"
ROWS = [(file, *expected.split(": ")) for file, _, expected in expected_rows(FOLDER)]


@pytest.mark.parametrize(("file", "cost"), [(file, int(text)) for file, kind, text in ROWS if kind == "answer"])
def test_the_answer_has_vrooms_cost_and_no_fault(sdvrp, tmp_path, file, cost):
    assert sdvrp("solve", FOLDER / file, "--iterations", 2000, "-o", "out.vroom.json")[0] == 0
    answer = json.loads((tmp_path / "out.vroom.json").read_text())
    assert answer["summary"]["cost"] == cost
    assert faults_of(json.loads((FOLDER / file).read_text()), answer) == []


@pytest.mark.parametrize(("file", "words"), [(file, text) for file, kind, text in ROWS if kind == "refused"])
def test_what_vroom_refuses_is_refused(sdvrp, file, words):
    status, _, messages = sdvrp("solve", FOLDER / file, "--iterations", 10)
    assert status == 2
    assert words in messages
