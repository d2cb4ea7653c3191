"""VROOM's JSON on the invented town. Skipped without the roads extra, unless SDVRP_REQUIRE_ROADS is set."""

import json
import os
from importlib import import_module

import pytest
import town

(import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
HOME, ACROSS, FAR_OFF = ([at["lon"], at["lat"]] for at in (town.place(0, 0), town.place(3, 0), town.place(30, 0)))
UNIT_METRES = 1109


@pytest.fixture
def solve(sdvrp, town_map, tmp_path, monkeypatch):
    """Gives the exit status, the messages and any answer."""
    monkeypatch.setenv("SDVRP_CACHE", str(town_map.parent / "cache"))

    def solve(van, *locations, **parts):
        jobs = [{"id": number, "location": location} for number, location in enumerate(locations, 1)]
        problem = {"vehicles": [{"id": 1, "start": HOME} | van], "jobs": jobs} | parts
        (tmp_path / "day.json").write_text(json.dumps(problem))
        status, _, messages = sdvrp("solve", "day.json", "--roads", town_map, "--iterations", 99, "-o", "a.vroom.json")
        return status, messages, None if status == 2 else json.loads((tmp_path / "a.vroom.json").read_text())

    return solve


@pytest.mark.parametrize(
    ("profile", "units", "is_warned_of"),
    [("auto", 7, False), ("cycling-electric", 3, False), ("driving-hgv", 7, True), ("milk float", 7, True)],
)
def test_any_profile_is_routed_and_a_cars_times_are_warned_of(solve, profile, units, is_warned_of):
    _, messages, answer = solve({"profile": profile}, ACROSS)
    assert answer["summary"]["distance"] == pytest.approx(units * UNIT_METRES, rel=0.01)
    assert ("gets a car's times" in messages) == is_warned_of


def test_a_job_off_the_map_is_unassigned_with_that_reason(solve):
    _, _, answer = solve({}, FAR_OFF, ACROSS, FAR_OFF, options={"g": True})
    assert [task["id"] for task in answer["unassigned"] if "off the map" in task["reason"]] == [1, 3]
    assert [step["type"] for step in answer["routes"][0]["steps"]] == ["start", "job", "end"]


def test_the_warning_names_each_job_at_a_place_off_the_map(solve):
    assert "goes there: 'job 1', 'job 3'" in solve({}, FAR_OFF, ACROSS, FAR_OFF)[1]


def test_given_matrices_reach_a_job_off_the_map(solve):
    jobs = [{"id": 1, "location": FAR_OFF, "location_index": 1}]
    matrices = {"car": {"durations": [[0, 9], [9, 0]], "distances": [[0, 9], [9, 0]]}}
    _, messages, answer = solve({"start_index": 0}, jobs=jobs, matrices=matrices, options={"g": True})
    assert answer["unassigned"] == []
    assert "no route" not in messages


def test_matrices_under_another_name_are_warned_of(solve):
    _, messages, _ = solve({}, ACROSS, matrices={"Car": {"durations": [[0, 9], [9, 0]]}})
    assert "no vehicle has the profile 'Car'" in messages


def test_a_vehicle_may_be_at_its_only_job(solve):
    assert solve({}, HOME)[2]["routes"][0]["cost"] == 0


def test_a_converted_problem_is_not_given_minutes(solve, sdvrp, town_map):
    solve({}, ACROSS)
    sdvrp("convert", "day.json", "own.json", "--roads", town_map)
    assert "look like seconds" in sdvrp("solve", "own.json", "--roads", town_map)[2]


def test_a_shipment_is_lost_with_either_end(solve):
    shipment = {"pickup": {"id": 1, "location": ACROSS}, "delivery": {"id": 1, "location": FAR_OFF}}
    pickup, _ = solve({}, shipments=[shipment])[2]["unassigned"]
    assert pickup["reason"].startswith("at 'delivery 1', the other end of its shipment: it is off the map")


def test_a_vehicle_off_the_map_is_an_error(solve):
    status, messages, _ = solve({"start": FAR_OFF}, ACROSS)
    assert status == 2
    assert "'start of vehicle 1'" in messages


def test_plan_mode_cannot_keep_a_step_off_the_map(solve):
    _, messages, _ = solve({"steps": [{"type": "job", "id": 1}]}, FAR_OFF, options={"c": True})
    assert "its steps have job 1, but it is off the map" in messages
