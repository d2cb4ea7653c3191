import firm
import pytest
from board_days import Day


@pytest.fixture
def board(server):
    """A server that remembers nothing yet."""
    server.delete("/api/memory").raise_for_status()
    return server


@pytest.fixture
def monday(board):
    """Planned, with two vans."""
    return Day(board, firm.whole(), remember=True).search("afresh")
