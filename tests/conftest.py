import os
import shutil
import signal

import openpyxl
import pytest
from hypothesis import HealthCheck, settings
from sdvrp_rs import _cli

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell that runs the tests in the background makes them ignore Ctrl-C, which some of them need.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def sdvrp(capsys, tmp_path, monkeypatch):
    """Runs the command in a scratch folder, and returns its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = _cli.run([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def save(tmp_path):
    """Writes a workbook from rows for each sheet. `edit` may change the sheet named Orders."""

    def save(edit=None, **sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book["Orders"])
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        program = None
    if not program:
        (pytest.fail if os.environ.get("SDVRP_REQUIRE_BROWSER") else pytest.skip)("needs Chromium and Playwright")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)
