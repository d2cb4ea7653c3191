import io
import json

import pytest
import sdvrp_rs as sd
from helpers import quick


@pytest.fixture
def answer():
    """VROOM's answer for a plan, or for a problem that it solves in this process."""

    def answer(problem=None, plan=None, **settings):
        (plan or quick(sd.read(problem), **settings)).write(written := io.StringIO(), "vroom.json")
        return json.loads(written.getvalue())

    return answer
