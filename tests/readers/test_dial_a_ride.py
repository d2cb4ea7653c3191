"""Cordeau's dial-a-ride files."""

import pytest
from helpers import quick, read_table, refusal_of

NODES = """\
  0   0.0  0.0  0   0   0 1440
  1   3.0  4.0  2   1   0 1440
  2  -3.0  4.0  2   2  40   55
  3   6.0  8.0  2  -1  60   75
  4  -6.0  8.0  2  -2   0 1440
"""
END = "  5   0.0  0.0  0   0   0  480\n"


@pytest.mark.parametrize("size", [2, 4])
def test_the_first_line_counts_requests_or_stops(size):
    instance, _ = read_table(f"2 {size} 400 3 30\n{NODES}")
    shipments = [(own.id, own.deliver_to, own.pickup, own.max_ride) for own in instance.customers[:2]]
    assert shipments == [("1", "3", 1, 30), ("2", "4", 2, 30)]


def test_it_gives_the_fleet():
    (kind,) = read_table(f"2 4 400 3 30\n{NODES}")[0].vehicle_types
    assert (kind.count, kind.max_duration, kind.capacity) == (2, 400, 3)


def test_a_last_line_gives_the_depots_closing_time():
    assert read_table(f"2 4 400 3 30\n{NODES}{END}")[0].depots[0].close == 480


def test_such_a_file_is_solved():
    assert quick(read_table(f"2 4 400 3 30\n{NODES}")[0]).feasible


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"2 6 400 3 30\n{NODES}", "announces 6 stops or requests, but 4 lines follow"),
        (f"2 2 400 3 30\n{NODES.rsplit('  4 ', 1)[0]}", "is a line missing?"),
        (f"2 4 400 3 30\n{NODES.replace('-2', '-1')}", "the ends of its shipment differ"),
        (f"2 4 400 3 30\n{NODES.replace('  2  -3', '  7  -3')}", "line 4: expected node 2"),
    ],
)
def test_a_damaged_file_is_refused(text, words):
    assert words in str(refusal_of(text))
