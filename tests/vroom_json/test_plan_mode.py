"""Plan mode keeps the given steps, and lists what they violate."""

import pytest
import sdvrp_rs as sd
from helpers import quick
from vroom_problems import on_three_places, steps_of

FIRST, SECOND, LUNCH = {"type": "job", "id": 1}, {"type": "job", "id": 2}, {"type": "break", "id": 7}


def planned(*jobs, steps, **van):
    return on_three_places(*jobs, van={"steps": steps} | van, options={"c": True})


def test_a_delay_is_as_short_as_it_can_be(answer):
    found = answer(planned({"service": 500}, {"time_windows": [[0, 50]]}, steps=[FIRST, SECOND]))
    assert found["summary"]["violations"] == [{"cause": "delay", "duration": 550}]


def test_one_early_start_is_better_than_two_late_ones(answer):
    jobs = {"time_windows": [[900, 950]]}, {"time_windows": [[0, 300]]}, {"time_windows": [[0, 300]]}
    found = answer(planned(*jobs, steps=[FIRST, SECOND, {"type": "job", "id": 3}]))
    assert found["routes"][0]["steps"][1]["violations"] == [{"cause": "lead_time", "duration": 600}]


def test_a_vehicle_drives_on_between_two_breaks(answer):
    breaks = [{"id": 7, "time_windows": [[20, 20]], "service": 10}, {"id": 8, "time_windows": [[80, 80]]}]
    problem = planned({"time_windows": [[110, 110]]}, steps=[LUNCH, LUNCH | {"id": 8}, FIRST], breaks=breaks)
    assert steps_of(answer(problem), "arrival", "duration") == [(0, 0), (20, 20), (80, 70), (110, 100), (210, 200)]


def test_a_forced_start_stands_even_outside_the_window(answer):
    found = answer(planned({"time_windows": [[0, 200]]}, steps=[FIRST | {"service_at": 1000}]))
    assert steps_of(found, "arrival") == [(900,), (1000,), (1100,)]


def test_forced_starts_that_cannot_be_kept_are_an_error(answer):
    with pytest.raises(sd.InputError, match="vehicle 1: no timing of its steps keeps their service_at"):
        answer(planned({}, steps=[FIRST | {"service_before": 99}]))


def test_an_omitted_break_is_a_violation_of_the_route_and_of_the_plan(answer):
    problem = planned({}, steps=[FIRST], breaks=[{"id": 7, "service": 5}])
    assert answer(problem)["routes"][0]["violations"] == [{"cause": "missing_break"}]
    assert [violation.rule for violation in quick(sd.read(problem)).violations] == ["break"]


def test_a_break_after_the_last_job_of_an_open_route_breaks_no_rule():
    problem = planned({}, steps=[FIRST, LUNCH], breaks=[{"id": 7, "service": 5}], end_index=None)
    assert quick(sd.read(problem)).feasible


def test_a_task_in_no_steps_is_unassigned(answer):
    assert answer(planned({}, {}, steps=[FIRST]))["unassigned"][0]["reason"] == "it is in no vehicle's steps"


def test_a_route_may_have_no_task(answer):
    found = answer(planned({}, steps=[{"type": "start"}, {"type": "end"}], end_index=2))
    assert steps_of(found, "type", "arrival") == [("start", 0), ("end", 200)]


def test_an_unknown_break_is_named(answer):
    with pytest.raises(sd.InputError, match="the vehicle has no break 7"):
        answer(planned({}, steps=[LUNCH]))
