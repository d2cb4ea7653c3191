import pytest
import sdvrp_rs as sd
from helpers import ROOT
from serving import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("service") / "data") as server:
        yield server
    assert "Traceback" not in server.output
    assert server.token not in server.output


@pytest.fixture(scope="session")
def pharmacy():
    return sd.read(ROOT / "examples" / "pharmacy.xlsx")
