"""VROOM's JSON: its meaning, its own check of our answers, and its clients."""

import json
from importlib.util import find_spec

import openrouteservice
import pytest
import sdvrp_rs as sd
from vroom_problems import checked_by_vroom, random_problem

VAN = {"id": 1, "start_index": 0, "end_index": 0}
SECONDS = [[0, 100, 200], [100, 0, 100], [200, 100, 0]]


def problem(*jobs, van=None, **parts):
    """Job n is at index 1, unless it says otherwise."""
    jobs = [{"id": number, "location_index": 1} | job for number, job in enumerate(jobs, 1)]
    return {"vehicles": [VAN | (van or {})], "jobs": jobs, "matrices": {"car": {"durations": SECONDS}}} | parts


@pytest.fixture
def answer(server):
    def answer(content):
        response = server.post("/vroom", content)
        assert response.status_code == 200, response.text
        return response.json()

    return answer


def steps(answer, *names):
    return [tuple(step[name] for name in names) for step in answer["routes"][0]["steps"]]


def test_priorities_add_up_and_nothing_is_split(answer):
    small = {"delivery": [4], "priority": 3}
    found = answer(problem({"delivery": [8], "priority": 5}, small, small, van={"capacity": [10]}))
    assert (found["summary"]["priority"], [task["id"] for task in found["unassigned"]]) == (6, [1])


def test_a_task_is_served_whatever_it_costs(answer):
    found = answer(problem({"location_index": 2}, van={"costs": {"fixed": 10**9, "per_hour": 7200}}))
    assert found["summary"]["cost"] == 10**9 + 800


def test_a_break_is_taken_even_after_the_last_job(answer):
    lunch = {"id": 7, "time_windows": [[1000, 1100]], "service": 50}
    found = answer(problem({"time_windows": [[100, 100]]}, van={"breaks": [lunch]}))
    assert steps(found, "type", "arrival") == [("start", 0), ("job", 100), ("break", 200), ("end", 1050)]


def test_setup_is_paid_once_a_place(answer):
    assert answer(problem({"setup": 30}, {"setup": 30}))["summary"]["setup"] == 30


def test_an_unassigned_task_has_a_reason(answer):
    found = answer(problem({"skills": [4]}, {"location_index": 2}, van={"max_travel_time": 300}))
    reasons = {task["id"]: task["reason"] for task in found["unassigned"]}
    assert ("skill" in reasons[1], "max_travel_time" in reasons[2]) == (True, True)


def test_steps_are_the_starting_plan(server):
    content = problem({}, {"location_index": 2})
    for order in ([1, 2], [2, 1]):
        content["vehicles"][0]["steps"] = [{"type": "job", "id": job} for job in order]
        found = server.post("/vroom", content, iterations=0).json()
        assert [step["id"] for step in found["routes"][0]["steps"][1:-1]] == order


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (problem({"service_per_type": {"van": 5}}), "job 1: service_per_type is not supported"),
        (problem({"setup_per_type": {"van": 5}}), "setup_per_type is not supported"),
        (problem({}, van={"costs": {"per_task_hour": 9}}), "per_task_hour is not supported"),
        (problem({}, van={"breaks": [{"id": 1, "max_load": [0]}]}), "max_load is not supported"),
        (problem({}, van={"breaks": [{"id": 1, "time_windows": [[0, 1], [5, 6]]}]}), "several time_windows"),
        (problem({}, matrices={"car": {"durations": SECONDS, "costs": SECONDS}}), "costs is not supported"),
        (problem({}, options={"c": True}), "plan mode"),
        (problem({}, options={"g": True}), "needs --roads"),
        (problem({}, options={"l": 9999}), "at most 3600"),
        (problem({"location_index": 3}), "has the index 3"),
        (problem({"service": 1.5}), "whole number"),
        (problem({}, {"id": 1}), "twice"),
        (problem({}, matrices={}), "no --roads"),
        ({"vehicles": [VAN]}, "no jobs"),
        ([], "must be an object"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(server, content, words):
    response = server.post("/vroom", content)
    assert (response.status_code, response.json()["code"], words in response.json()["error"]) == (400, 2, True)


@pytest.mark.skipif(not find_spec("vroom"), reason="needs pyvroom")
@pytest.mark.parametrize("seed", range(16))
def test_vroom_finds_no_violation_and_the_same_cost(server, tmp_path, seed):
    content = random_problem(seed, 20)
    found = server.post("/vroom", content, iterations=1000).json()
    verdict = checked_by_vroom(content, found, tmp_path / "problem.json")["summary"]
    assert verdict["violations"] == []
    names = ("cost", "unassigned", "priority", "setup", "service", "duration")
    assert [verdict[name] for name in names] == [found["summary"][name] for name in names]


def test_the_client_of_openrouteservice_works_unchanged(server):
    client = openrouteservice.Client(key=server.token, base_url=f"{server.url}/vroom")
    kinds = openrouteservice.optimization
    found = client.optimization(
        jobs=[kinds.Job(number, location_index=number, amount=[1], service=60) for number in (1, 2)],
        vehicles=[kinds.Vehicle(1, start_index=0, end_index=0, capacity=[2])],
        matrix=SECONDS,
    )
    assert (found["summary"]["cost"], found["unassigned"]) == (400, [])


def test_the_command_and_a_job_give_the_same_answer(server, sdvrp, tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(content := random_problem(5, 20)))
    assert sdvrp("solve", "day.json", "--iterations", 500, "--threads", 1, "-o", "day.vroom.json")[0] == 0
    server.reaches(job := server.submit(content, iterations=500), "done")
    written, fetched = (
        json.loads((tmp_path / "day.vroom.json").read_text()),
        server.get(f"{job}/result?format=vroom.json"),
    )
    assert [written[name] for name in ("routes", "unassigned")] == [fetched.json()[n] for n in ("routes", "unassigned")]


def test_no_other_instance_has_vrooms_answer(pharmacy, tmp_path):
    with pytest.raises(sd.InputError, match="only for a problem in VROOM's JSON"):
        sd.solve(pharmacy, iterations=0).write(tmp_path / "plan.vroom.json")
