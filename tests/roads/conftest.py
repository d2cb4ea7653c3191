import pytest
import town


@pytest.fixture(scope="session")
def town_map(tmp_path_factory):
    """The invented town's extract."""
    path = tmp_path_factory.mktemp("town") / "town.osm"
    path.write_text(town.osm(), encoding="utf-8")
    return path
