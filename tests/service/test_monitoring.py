"""Health checks, metrics and the log."""

import re

import httpx
import pytest
from board_days import CAPACITY, ORDERS, Day
from helpers import on_a_line
from sdvrp_rs._service.log import log_failure
from serving import Server, until

LINE = on_a_line({"name": "Secret Pharmacy"}).to_dict()


@pytest.fixture
def stranger(server):
    with httpx.Client(base_url=server.url, trust_env=False) as client:
        yield client


@pytest.mark.parametrize("method", ["GET", "HEAD"])
@pytest.mark.parametrize("path", ["/health", "/vroom/health"])
def test_a_health_check_needs_no_token(stranger, method, path):
    assert stranger.request(method, path).status_code == 200


def test_metrics_need_the_token(stranger):
    assert stranger.get("/metrics").status_code == 401


def test_requests_are_counted_by_route_and_status(server):
    labels = {"method": "GET", "route": "/api/jobs/{job}", "status": "404"}
    before = server.metric("sdvrp_requests_total", **labels)
    server.get("/api/jobs/one")
    server.get("/api/jobs/another")
    assert server.metric("sdvrp_requests_total", **labels) == before + 2


def test_jobs_are_counted_by_how_they_ended(server):
    before = server.metric("sdvrp_jobs_ended_total", state="done")
    server.reaches(server.submit(LINE, iterations=10), "done")
    assert server.metric("sdvrp_jobs_ended_total", state="done") == before + 1


def logged_requests(server):
    return re.findall(r"^\S+Z INFO (\S+ \S+ \d+) [\d.]+ s \d+ bytes$", server.output, re.M)


def test_each_request_has_one_line(tmp_path):
    with Server(tmp_path / "data") as server:
        server.post("/api/solve", LINE, iterations=10)
        server.get("/api/days/today", headers={"Authorization": "wrong"})
        server.get("/nowhere")
    assert logged_requests(server) == ["POST /api/solve 200", "GET /api/days/{day} 401", "GET (unknown) 404"]


def test_the_level_warning_has_none(tmp_path):
    with Server(tmp_path / "data", "--log-level", "warning") as server:
        server.get("/health")
    assert logged_requests(server) == []


def test_the_log_has_no_token_no_key_and_nothing_of_a_customer(server):
    day = Day(server, ORDERS, CAPACITY).search("afresh")
    key = server.post(f"{day.path}/links", {"vehicle": "1/1"}).json()["key"]
    server.get("/api/driver", headers={"Authorization": key})
    server.get(f"/{server.token}/Secret Pharmacy", params={"key": key})
    server.client.post("/api/days", params={"name": "Secret Pharmacy.csv"}, content=ORDERS)
    server.post("/api/solve", LINE | {"customers": [{"id": "Secret Pharmacy", "delivery": -1}]})
    until(lambda: logged_requests(server)[-1] == "POST /api/solve 422")
    assert [secret for secret in (server.token, key, "Secret") if secret in server.output] == []


def test_a_failure_is_logged_with_its_place_and_without_its_text(caplog):
    customer = "Secret Pharmacy"
    with pytest.raises(KeyError) as raised:
        {}[customer]
    log_failure("the task plan", raised.value)
    assert "test_monitoring.py" in caplog.text
    assert customer not in caplog.text
