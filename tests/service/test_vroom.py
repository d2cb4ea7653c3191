"""The route /vroom: its statuses, its clients, and VROOM's own check of its answers."""

import json
from importlib.util import find_spec

import openrouteservice
import pytest
from vroom_fields import any_problem, in_plan_mode
from vroom_problems import SECONDS, VAN, checked_by_vroom, on_three_places, random_problem


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (on_three_places({}, van={"breaks": [{"id": 1, "max_load": [0]}]}), "max_load is not supported"),
        (on_three_places({"skills": [1]}, van={"steps": [{"type": "job", "id": 1}]}), "'skills' at job 1"),
        ({"vehicles": [VAN]}, "no jobs"),
        ([], "must be an object"),
    ],
)
def test_bad_input_has_the_status_and_code_of_vroom_express(server, content, words):
    response = server.post("/vroom", content)
    assert response.status_code == 400
    assert response.json()["code"] == 2
    assert words in response.json()["error"]


@pytest.mark.parametrize("options", [{"l": "9999", "x": 0}, {"l": 0}, {"x": 9, "t": 0}])
def test_a_small_problem_is_answered_under_any_limits(server, options):
    assert server.post("/vroom", on_three_places({}, options=options)).json()["summary"]["cost"] == 200


def test_plan_mode_is_the_same_at_once_and_as_a_job(server):
    at_once = server.post("/vroom", problem := in_plan_mode(any_problem(3), 3)).json()
    server.reaches(job := server.submit(problem), "done")
    assert at_once["summary"]["violations"]
    assert server.get(f"{job}/result?format=vroom.json").json()["routes"] == at_once["routes"]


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
