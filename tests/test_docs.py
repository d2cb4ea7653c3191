"""Runs the examples in the README and the docs, each page in order in a scratch folder."""

import re
import shlex
import shutil

import pytest
from helpers import ROOT
from sdvrp_rs._readers.options import OPTIONS

pytestmark = pytest.mark.native
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A block may be preceded by <!-- file: NAME -->, to be saved, or <!-- needs: WHAT -->, if it cannot run here.
BLOCK = re.compile(r"(?:<!-- (file|needs): (.*?) -->\n)?```(\w+)\n(.*?)```", re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, sdvrp, tmp_path):
    text, names = page.read_text(encoding="utf-8"), {}
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for marker, argument, language, code in BLOCK.findall(text):
        if marker == "file":
            (tmp_path / argument).write_text(code, encoding="utf-8")
        elif language == "python" and not marker:
            exec(code, names)
        elif language == "sh" and not marker:
            for command in re.findall(r"(?:^|&& )(?:\S*/)?sdvrp (.*)", code.replace("\\\n", ""), re.M):
                status, _, errors = sdvrp(*shlex.split(command, comments=True))
                assert status == 0, (command, errors)
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_every_option_is_documented():
    text = (ROOT / "docs" / "options.md").read_text(encoding="utf-8")
    assert [name for name in OPTIONS if f"`--{name.replace('_', '-')}" not in text] == []
