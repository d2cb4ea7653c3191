"""A real server on loopback, in a process of its own."""

import os
import re
import subprocess
import sys
import time
from contextlib import suppress

import httpx
import psutil

TOKEN = "a-token-for-the-tests"


class Server:
    def __init__(self, data, *options, token=TOKEN, **environment):
        self.data, self._log = data, data.with_suffix(".log")
        command = [sys.executable, "-m", "sdvrp_rs", "serve", "--port", "0", "--no-browser", "--data", data, *options]
        with self._log.open("w") as log:
            environment = os.environ | environment | {"SDVRP_TOKEN": token}
            self._process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        until(lambda: "oken" in self.output or self._process.poll() is not None)
        assert self._process.poll() is None, self.output
        self.url = re.search(r"http://[\d.]+:\d+", self.output)[0]
        self.token = token or re.search(r"Token: (\S+)", self.output)[1]
        headers = {"Authorization": f"Bearer {self.token}"}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)
        self.get, self.delete = self.client.get, self.client.delete

    @property
    def output(self):
        return self._log.read_text()

    @property
    def processes(self):
        own = psutil.Process(self._process.pid)
        return [own, *own.children(recursive=True)]

    def post(self, path, body=None, **query):
        return self.client.post(path, json=body, params=query)

    def submit(self, body, **query):
        answer = self.post("/api/jobs", body, **query)
        assert answer.status_code == 202, answer.text
        return answer.headers["Location"]

    def reaches(self, job, state):
        """A running job has also reported a plan."""

        def status():
            found = self.get(job).json()
            return found["state"] == state and (state != "running" or found["progress"]) and found

        return until(status)

    def metric(self, name, **labels):
        # Only tests of the service have Prometheus's client.
        from prometheus_client.parser import text_string_to_metric_families

        samples = (
            each for family in text_string_to_metric_families(self.get("/metrics").text) for each in family.samples
        )
        return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())

    def terminate(self):
        """Returns its exit status."""
        self._process.terminate()
        return self._process.wait(60)

    def kill(self):
        """Only the server itself. The processes that it started must notice."""
        others = self.processes[1:]
        self._process.kill()
        self._process.wait()
        until(lambda: not any(map(is_alive, others)))

    def kill_workers(self):
        """The server is paused meanwhile, or it might give a job to a worker that is about to be killed."""
        own, *others = self.processes
        workers = [process for process in others if "spawn_main" in " ".join(process.cmdline())]
        own.suspend()
        try:
            until(lambda: own.status() == psutil.STATUS_STOPPED)
            for worker in workers:
                worker.kill()
            until(lambda: not any(map(is_alive, workers)))
        finally:
            own.resume()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()
        self._process.terminate()
        try:
            self._process.wait(60)
        finally:
            self._process.kill()


def is_alive(process):
    """A process shows as a zombie once its first thread has ended, but its parent is told only after the last."""
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
    return False


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.03)
    return result
