"""Random problems with every field, beside pyvroom. benches/vroom_agreement.py does the same on thousands."""

import copy

import pytest
import sdvrp_rs as sd
from vroom_answers import faults_of, merit, missed_seconds, step_figures
from vroom_fields import any_problem, in_plan_mode
from vroom_problems import for_pyvroom, solved_by_vroom, with_distinct_ids

pytest.importorskip("vroom")


@pytest.mark.parametrize("seed", range(120))
def test_the_answer_has_no_fault_and_is_no_worse(answer, tmp_path, seed):
    problem, ours = any_problem(seed), answer(any_problem(seed), iterations=5000)
    assert faults_of(problem, ours) == []
    theirs = solved_by_vroom(with_distinct_ids(problem), tmp_path / "problem.json")
    assert merit(problem, ours) <= merit(with_distinct_ids(problem), theirs)


def test_a_task_is_given_up_for_several_that_it_keeps_out(answer):
    assert answer(any_problem(1071), iterations=9000)["unassigned"] == []


@pytest.mark.parametrize("seed", range(120))
def test_vrooms_own_routes_get_its_times_and_cost_to_the_unit(answer, tmp_path, seed):
    """VROOM places breaks by a rule of thumb and we by the soonest end, so these have none."""
    problem = with_distinct_ids(any_problem(seed))
    for vehicle in problem["vehicles"]:
        vehicle.pop("breaks", None)
    theirs = solved_by_vroom(problem, tmp_path / "problem.json")
    instance = sd.read(problem)
    holders = {
        vehicle.id: {"vehicle_type": type_id, "vehicle": number}
        for type_id, kind in instance._vroom.kinds.items()
        for number, vehicle in enumerate(kind.vehicles, 1)
    }
    routes = [
        sd.Route(
            visits=[sd.Visit(f"{at['type']} {at['id']}") for at in route["steps"][1:-1]], **holders[route["vehicle"]]
        )
        for route in theirs["routes"]
    ]
    ours = answer(plan=sd.check(instance, sd.Plan(routes=routes)))
    assert step_figures(ours) == step_figures(theirs)


@pytest.mark.parametrize("seed", range(120))
def test_plan_mode_gives_vrooms_answer_or_misses_less(answer, tmp_path, seed):
    problem = in_plan_mode(any_problem(seed), seed)
    ours, theirs = answer(problem), for_pyvroom(problem, tmp_path / "problem.json").check().to_dict()
    assert missed_seconds(ours) <= missed_seconds(theirs)
    # With several breaks, VROOM overlooks timings that drive between two of them.
    if all(len(vehicle.get("breaks", ())) < 2 for vehicle in problem["vehicles"]):
        assert step_figures(ours) == step_figures(theirs)


@pytest.mark.parametrize("figure", ["arrival", "waiting_time", "setup", "service", "duration"])
def test_the_checker_notices_a_wrong_figure(answer, figure):
    problem = any_problem(0)
    changed = copy.deepcopy(answer(problem))
    changed["routes"][0]["steps"][1][figure] += 5
    assert faults_of(problem, changed)
