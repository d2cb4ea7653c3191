"""What SIGTERM does to the requests in hand, and to the database."""

import json
import shutil
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sdvrp_rs as sd
from sdvrp_rs._service import database, limits
from serving import Server, until
from vroom_problems import random_problem

ALL_CORES = {"time_limit": 3000, "threads": limits.MAX_THREADS}


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path / "data") as server:
        yield server
    assert "Traceback" not in server.output


def under_way(server, threads, path, body):
    answer = threads.submit(server.post, path, body, **ALL_CORES)
    until(lambda: server.metric("sdvrp_cores_busy"))
    return answer


def test_a_running_request_gets_its_best_plan(server, pharmacy):
    with ThreadPoolExecutor() as threads:
        answer = under_way(server, threads, "/api/solve", pharmacy.to_dict())
        assert server.terminate() == 0
    assert sd.check(pharmacy, answer.result().json()).feasible
    assert "shutting down" in answer.result().headers["Sdvrp-Warnings"]


def test_so_does_one_of_vroom(server):
    with ThreadPoolExecutor() as threads:
        answer = under_way(server, threads, "/vroom", random_problem(1, 40))
        server.terminate()
    assert answer.result().json()["routes"]
    assert "shutting down" in answer.result().json()["warnings"][0]


def test_one_that_waits_for_its_turn_is_told_to_come_again(server, pharmacy):
    server.reaches(server.submit(pharmacy.to_dict(), **ALL_CORES), "running")
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(server.post, "/api/solve", pharmacy.to_dict(), time_limit=3000)
        until(lambda: server.metric("sdvrp_searches_waiting"))
        server.terminate()
    assert answer.result().status_code == 503
    assert answer.result().json() == {"error": "the server is shutting down; send the request again"}


def test_an_upload_that_stalls_is_refused_in_json(server):
    host, _, port = server.url.removeprefix("http://").partition(":")
    head = f"POST /vroom HTTP/1.1\r\nHost: {host}\r\nAuthorization: {server.token}\r\nContent-Length: 9\r\n\r\n{{"
    with socket.create_connection((host, int(port)), timeout=60) as connection:
        connection.sendall(head.encode())
        # By the time that a later request is answered, the server has taken this one up.
        server.get("/health")
        server.terminate()
        answer = connection.makefile().read()
    assert answer.startswith("HTTP/1.1 503")
    assert json.loads(answer.partition("\n\n")[2])["code"] == 1


@pytest.mark.parametrize("has_a_reader", [False, True])
def test_the_databases_one_file_then_holds_everything(server, pharmacy, tmp_path, has_a_reader):
    server.reaches(job := server.submit(pharmacy.to_dict(), iterations=100), "done")
    result = server.get(f"{job}/result").content
    (tmp_path / "copy").mkdir()
    with closing(sqlite3.connect(server.data / database.FILE_NAME)) as reader:
        if has_a_reader:
            reader.execute("SELECT count(*) FROM jobs").fetchall()
        server.terminate()
        shutil.copy(server.data / database.FILE_NAME, tmp_path / "copy")
    with Server(tmp_path / "copy") as restored:
        assert restored.get(f"{job}/result").content == result
