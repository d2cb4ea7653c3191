"""The routes that answer at once, and what guards them."""

import http.client
import json
import subprocess
import sys
from contextlib import closing

import httpx
import pytest
import sdvrp_rs as sd
from helpers import on_a_line, plan_of, quick, without_run
from sdvrp_rs._service import limits
from serving import Server

LINE = on_a_line({}, {"x": 20}).to_dict()


def test_a_plan_is_the_one_that_python_finds(server, pharmacy):
    answer = server.post("/api/solve", pharmacy.to_dict(), iterations=2000, seed=3, balance=4)
    assert without_run(answer.json()) == without_run(quick(pharmacy, seed=3, balance=4).to_dict())


def test_planning_again_is_as_in_python(server, pharmacy):
    plan = quick(pharmacy)
    news = {"now": "10:00", "down": [f"{plan.routes[0].vehicle_type}/1"], "change_cost": 2}
    answer = server.post(
        "/api/replan", {"instance": pharmacy.to_dict(), "plan": plan.to_dict()} | news, iterations=2000
    )
    assert without_run(answer.json()) == without_run(quick(pharmacy, initial=plan, **news).to_dict())


def test_a_week_is_planned_and_planned_again_as_in_python(server):
    week = on_a_line({"frequency": 2, "days_apart": 2}, {"days": ["Tue", "Wed"]}, days=["Mon", "Tue", "Wed"])
    plan = server.post("/api/solve", week.to_dict(), iterations=2000).json()
    assert without_run(plan) == without_run(quick(week).to_dict())
    again = server.post("/api/replan", {"instance": week.to_dict(), "plan": plan, "now": "Tue 5"}, iterations=2000)
    assert without_run(again.json()) == without_run(quick(week, initial=quick(week), now="Tue 5").to_dict())


def test_check_names_the_broken_rule(server):
    body = {"instance": on_a_line({"delivery": 6}, {"delivery": 6}).to_dict(), "plan": {"routes": []}}
    body["plan"]["routes"] = [{"visits": [{"customer": "A"}, {"customer": "B"}]}]
    assert [own["rule"] for own in server.post("/api/check", body).json()["violations"]] == ["capacity"]
    assert server.post("/api/check", body, format="xlsx").content.startswith(b"PK")


def test_warnings_come_in_a_header(server):
    instance = on_a_line({})
    plan = sd.check(instance, plan_of(["A"])).to_dict() | {"cost": {"total": 7}}
    answer = server.post("/api/check", {"instance": instance.to_dict(), "plan": plan})
    assert json.loads(answer.headers["Sdvrp-Warnings"]) == [
        "the plan states a cost of 7; for this instance it costs 20"
    ]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(LINE | {"customers": [{"id": "A", "x": 1, "y": 1, "delivery": -1}]}),
        json.dumps(LINE | {"travel": {"roads": "map.osm.pbf"}}),
        json.dumps(LINE | {"travel": {"distance": "km.csv"}}),
        json.dumps(LINE)[:-9],
        '{"a": ' * 30,
        '{"customers": [], "customers": []}',
    ],
)
def test_bad_input_gets_the_words_of_the_command_line(server, sdvrp, tmp_path, text):
    (tmp_path / "day.json").write_text(text)
    for path in ("/api/solve", "/api/jobs"):
        answer = server.client.post(path, content=text)
        assert (answer.status_code, sdvrp("solve", "day.json")[2]) == (
            422,
            f"error: day.json: {answer.json()['error']}\n",
        )


@pytest.mark.parametrize(
    ("path", "body", "query", "status", "words"),
    [
        ("solve", LINE, {"time_limit": 3601}, 422, "limit is 3600"),
        ("solve", LINE, {"time_limit": "inf"}, 422, "limit is 3600"),
        ("solve", LINE, {"time_limit": -1}, 422, "time_limit must not be negative"),
        ("solve", LINE, {"seed": "x"}, 422, "seed is 'x'"),
        ("solve", LINE, {"threads": 65}, 422, "limit is 64"),
        ("solve", LINE, {"roads": "map.osm.pbf"}, 422, "unknown parameter 'roads'"),
        ("solve", None, {}, 422, "no body"),
        ("solve", "examples/pharmacy.xlsx", {}, 422, "expected a JSON object"),
        ("solve", LINE | {"customers": [{}] * 5000}, {}, 413, "5,001 stops"),
        ("solve", [[]] * 1_000_000, {}, 413, "lists and objects"),
        ("check", {"instance": LINE, "plan": "plan.json"}, {}, 422, "plan: expected a JSON object"),
        ("check", {"instance": "day.json", "plan": {}}, {}, 422, "instance: expected a JSON object"),
        ("replan", {"instance": LINE}, {}, 422, "plan is missing"),
        ("jobs", {"instance": LINE, "plan": {"routes": []}, "now": "noon"}, {}, 422, "now must be"),
        ("jobs", {"instance": LINE, "plan": {"routes": []}, "now": 1, "down": ["bus/1"]}, {}, 422, "no vehicle type"),
        ("nothing", LINE, {}, 404, "openapi.json"),
    ],
    ids=range(16),
)
def test_refusals_name_their_cause(server, path, body, query, status, words):
    answer = server.post(f"/api/{path}", body, **query)
    assert (answer.status_code, words in answer.json()["error"]) == (status, True), answer.text


def test_a_large_body_is_refused_before_it_is_sent(server):
    with closing(http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=30)) as connection:
        connection.request("POST", "/vroom", headers={"Authorization": server.token, "Content-Length": 10**9})
        answer = connection.getresponse()
        assert (answer.status, json.load(answer)["code"]) == (413, 4)


def test_a_large_body_of_no_stated_length_is_refused(server):
    chunks = (b" " * 10**6 for _ in range(limits.MAX_BODY_BYTES // 10**6 + 1))
    assert server.client.post("/api/solve", content=chunks).status_code == 413


@pytest.mark.parametrize(
    ("header", "status"),
    [("{}", 200), ("bearer {}", 200), ("", 401), ("Bearer", 401), ("Bearer {}x", 401), ("Basic {}", 401), ("é", 401)],
)
def test_the_token_is_needed(server, header, status):
    assert (
        server.get("/api/jobs", headers={"Authorization": header.format(server.token).encode()}).status_code == status
    )


def test_no_route_of_the_api_is_open(server):
    with httpx.Client(base_url=server.url, trust_env=False) as stranger:
        paths = stranger.get("/openapi.json").json()["paths"]
        statuses = {(path, stranger.request(method, path).status_code) for path in paths for method in paths[path]}
    assert {entry for entry in statuses if entry[1] != 401} == {("/health", 200)}


def test_no_other_origin_is_allowed(server):
    answers = [server.get("/api/jobs", headers={"Origin": own}) for own in (server.url, "http://example.org", "null")]
    assert [answer.status_code for answer in answers] == [200, 403, 403]
    assert not any("access-control-allow-origin" in answer.headers for answer in answers)


def test_without_a_token_it_prints_a_random_one_and_listens_on_loopback(tmp_path):
    with Server(tmp_path / "data", token="") as server:
        assert server.url.startswith("http://127.0.0.1:")
        assert (len(server.token), server.get("/api/jobs").json()) == (32, [])


def test_what_stops_a_start_is_named(server, sdvrp):
    assert "cannot listen" in sdvrp("serve", "--port", server.url.rpartition(":")[2], "--data", "own")[2]
    assert "another server" in sdvrp("serve", "--port", 0, "--data", server.data)[2]
    assert "cannot read it" in sdvrp("serve", "--port", 0, "--data", "own", "--roads", "none.osm.pbf")[2]


def test_schemathesis_finds_no_server_error(server, tmp_path):
    command = [sys.executable, "-c", "from schemathesis.cli import schemathesis as main; main()", "run"]
    command += [f"{server.url}/openapi.json", "--header", f"Authorization: Bearer {server.token}", "--seed", "1"]
    command += ["--checks", "not_a_server_error,response_schema_conformance", "--max-examples", "15"]
    # A valid search may take an hour, so its limits are fixed.
    (tmp_path / "schemathesis.toml").write_text("[parameters]\niterations = 20\ntime_limit = 1\n")
    run = subprocess.run([*command, "--phases", "examples,fuzzing"], cwd=tmp_path, capture_output=True, text=True)
    for job in server.get("/api/jobs").json():
        server.delete(f"/api/jobs/{job['id']}")
    assert run.returncode == 0, run.stdout[-5000:]
