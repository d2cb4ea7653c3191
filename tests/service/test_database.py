"""A database that is locked or full as a search ends, and its backup."""

import re
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager

import psutil
import pytest
from board_days import CAPACITY, ORDERS, Day
from helpers import CASES, ROOT
from sdvrp_rs._service import database
from serving import Server, until

(BACKUP,) = re.findall(r'python3 -c "(.*)"', (ROOT / "docs" / "operating.md").read_text(encoding="utf-8"))


@contextmanager
def locked(server):
    with closing(sqlite3.connect(server.data / database.FILE_NAME)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


@contextmanager
def disk_full(server):
    """No write of the server's own process succeeds."""
    if not hasattr(psutil, "RLIMIT_FSIZE"):
        pytest.skip("needs Linux")
    process = server.processes[0]
    usual = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (0, usual[1]))
    try:
        yield
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, usual)


each_fault = pytest.mark.parametrize("fault", [locked, disk_full])


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path / "data") as server:
        yield server


def long_job(server, instance):
    server.reaches(job := server.submit(instance.to_dict(), time_limit=3000), "running")
    return job


@each_fault
def test_a_jobs_result_is_served_from_memory_and_stored_later(server, pharmacy, fault):
    job = long_job(server, pharmacy)
    with fault(server):
        assert server.post(f"{job}/stop").json()["state"] == "stopped"
        result = server.get(f"{job}/result").json()
        until(lambda: server.metric("sdvrp_results_unstored") == 1)
    assert result["feasible"]
    until(lambda: server.metric("sdvrp_results_unstored") == 0)
    server.kill()
    with Server(server.data) as again:
        assert again.get(f"{job}/result").json() == result


def test_a_job_that_is_stopped_in_the_queue_stays_stopped(server, pharmacy):
    long_job(server, pharmacy)
    queued = server.submit(pharmacy.to_dict(), time_limit=3000, threads=64)
    with locked(server):
        assert server.post(f"{queued}/stop").json()["state"] == "stopped"
        until(lambda: server.metric("sdvrp_results_unstored") == 1)
    server.terminate()
    with Server(server.data) as again:
        assert again.get(queued).json()["state"] == "stopped"


@each_fault
def test_a_days_plan_is_stored_later_and_the_day_can_be_changed_again(server, fault):
    day = Day(server, ORDERS, CAPACITY)
    day.change("search", kind="afresh", seconds=600).raise_for_status()
    until(lambda: server.get(f"{day.path}/search").json()["progress"])
    with fault(server):
        assert "its plan is kept" in server.post(f"{day.path}/search/stop").json()["error"]
    until(lambda: not day.shown()["is_searching"])
    assert day.plan.feasible
    assert day.change("history/undo").status_code == 204


def test_the_manuals_backup_of_a_running_server_opens_whole(server, pharmacy, tmp_path):
    server.reaches(job := server.submit(pharmacy.to_dict(), iterations=100), "done")
    (tmp_path / "copy").mkdir()
    files = [folder / database.FILE_NAME for folder in (server.data, tmp_path / "copy")]
    subprocess.run([sys.executable, "-c", BACKUP, *files], check=True)
    with Server(tmp_path / "copy") as restored:
        assert restored.get(f"{job}/result").content == server.get(f"{job}/result").content


def test_the_manuals_backup_fails_on_a_wrong_path(tmp_path):
    command = [sys.executable, "-c", BACKUP, tmp_path / database.FILE_NAME, tmp_path / "copy"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 1


def test_a_released_database_of_schema_1_opens_whole(tmp_path):
    (tmp_path / "data").mkdir()
    copy = shutil.copy(CASES / "released" / "schema-1.sqlite3", tmp_path / "data" / database.FILE_NAME)
    with closing(sqlite3.connect(copy)) as stored, stored:
        # Otherwise the job would be cleared for its age.
        stored.execute("UPDATE jobs SET finished = ?", [time.time()])
        job, day, key = stored.execute("SELECT jobs.id, day, key FROM jobs, links").fetchone()
    with Server(tmp_path / "data") as server:
        assert server.get(f"/api/jobs/{job}/result").json()["cost"]["total"] == pytest.approx(109.4536)
        assert server.get(f"/api/days/{day}/plan").json()["cost"]["total"] == pytest.approx(249.4427)
        assert "E at 09:07" in server.get(f"/api/days/{day}", params={"screen": "news"}).text
        assert server.get("/api/driver", headers={"Authorization": f"Bearer {key}"}).status_code == 200
