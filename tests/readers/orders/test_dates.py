import pytest
import sdvrp_rs as sd
from helpers import read_table, refusal_of

HEADER = ["Date", "id", "x", "y", "delivery"]
WEEK = "Date,id,x,y,delivery\n,depot,0,0,\n28/12/2026,A,1,1,2\n29/12/2026,A,1,1,5\n29/12/2026,B,2,2,1\n"


def amounts(source, **options):
    return {order.id: order.delivery for order in read_table(source, capacity=9, **options)[0].customers}


def test_several_dates_are_several_days():
    assert read_table(WEEK, capacity=9)[0].days == ("2026-12-28", "2026-12-29")


@pytest.mark.parametrize("date", ["2026-12-29", "29/12/2026"])
def test_a_date_chooses_its_orders(date):
    assert amounts(WEEK, date=date) == {"A": 5, "B": 1}


def test_a_date_that_no_order_has_is_refused():
    assert refusal_of(WEEK, capacity=9, date="2026-12-30").kind == "unknown_date"


def test_a_date_that_reads_as_two_of_them_is_refused():
    text = WEEK.replace("28/12", "01/02").replace("29/12", "02/01")
    assert "could be either" in str(refusal_of(text, capacity=9, date="2026-02-01"))


def test_names_of_days_are_dates_too():
    text = WEEK.replace("Date", "Día").replace("28/12/2026", "lunes").replace("29/12/2026", "martes")
    assert amounts(text, date="Lunes") == {"A": 2}


def test_a_night_is_one_day():
    rows = ["2026-12-28,A,1,1,2,2026-12-28 23:00", "2026-12-29,B,2,2,1,2026-12-29 01:00"]
    assert amounts("\n".join(["Date,id,x,y,delivery,due", *rows, ""]), depot_at="0,0") == {"A": 2, "B": 1}


def test_a_sheet_a_day(save):
    days = {
        name: [HEADER, [None, "depot", 0, 0], [date, "A", 1, 1, n]]
        for name, date, n in (("Mon", "2026-12-28", 2), ("Tue", "2026-12-29", 5))
    }
    assert amounts(save(**days), date="2026-12-29") == {"A": 5}


def test_leftovers_are_those_of_the_chosen_day(tmp_path):
    (tmp_path / "week.csv").write_text(WEEK)
    left = sd.leftovers(tmp_path / "week.csv", sd.Plan(routes=[]), capacity=9, date="2026-12-28")
    assert [(row["Date"], row["delivery"]) for row in left.orders] == [("2026-12-29", "2")]


def test_a_sheet_that_is_named_by_a_date_has_the_orders_of_that_day(save):
    days = {f"2026-03-0{day}": [["id", "x", "y", "delivery"], ["A", 1, 1, day]] for day in (2, 3)}
    assert sd.read(save(**days), depot_at="0,0", capacity=9, date="2026-03-03").customers[0].delivery == 3
