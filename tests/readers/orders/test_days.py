"""Tables that are planned as several days."""

import pytest
import sdvrp_rs as sd
from helpers import days_served, quick, read_table, refusal_of

WORKING_WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri")
MARCH = [f"2026-03-{day:02}" for day in range(32)]


def table(header, *rows):
    """Its customers are A, B and so on."""
    lines = (f"{chr(65 + number)},{number + 1},2,5,{cells}\n" for number, cells in enumerate(rows))
    return f"id,x,y,demand,{header}\ndepot,0,0,,{',' * header.count(',')}\n{''.join(lines)}"


def read(header, *rows, **options):
    return read_table(table(header, *rows), capacity=100, **options)[0]


@pytest.mark.parametrize(
    ("header", "cells", "fields"),
    [
        ("Days", '"Mon, Thu"', {"days": ("Mon", "Thu"), "frequency": 1}),
        ("Days", "Tue-Thu", {"days": ("Tue", "Wed", "Thu"), "frequency": 1}),
        ("Days", "Monday or Friday", {"days": ("Mon", "Fri"), "frequency": 1}),
        ("Days", "Mon and Thu", {"patterns": (("Mon", "Thu"),)}),
        ("Days", "2x week", {"days": None, "frequency": 2}),
        ("Liefertage", '"Mo, Do"', {"days": ("Mon", "Thu")}),
        ("Liefertage", "2x pro Woche", {"frequency": 2}),
        ("Frequency", "twice a week", {"frequency": 2}),
        ("Liefertage", "Di und Fr", {"patterns": (("Tue", "Fri"),)}),
        ("Liefertage", "zwischen Di und Do", {"days": ("Tue", "Wed", "Thu"), "frequency": 1}),
        ("Jours de livraison", "mardi et jeudi", {"patterns": (("Tue", "Thu"),)}),
        ("Dni dostawy", "pon i czw", {"patterns": (("Mon", "Thu"),)}),
        ("Frequency,Closed on", "2,Mon", {"days": ("Tue", "Wed", "Thu", "Fri"), "frequency": 2}),
        ("Frequency", "3 days a week", {"frequency": 3}),
        ("Frequency", "2/week", {"frequency": 2}),
        ("Frequency", "2 per week", {"frequency": 2}),
        ("Frequency", "daily", {"frequency": 5}),
        ("Visits per week,Same driver", "3,yes", {"frequency": 3, "same_vehicle": True}),
        ("Frequency,Min gap", "2,3", {"frequency": 2, "days_apart": 3}),
        ("Delivery days,Frequency", '"Mon, Thu",2', {"days": ("Mon", "Thu"), "frequency": 2}),
        ("Pattern", "Mon+Thu or Tue+Fri", {"patterns": (("Mon", "Thu"), ("Tue", "Fri"))}),
        ("Pattern", "MWF", {"patterns": (("Mon", "Wed", "Fri"),)}),
    ],
)
def test_days_are_read_as_planners_write_them(header, cells, fields):
    instance = read(header, cells)
    assert instance.days == WORKING_WEEK
    assert {name: getattr(instance.customers[0], name) for name in fields} == fields


@pytest.mark.parametrize(
    ("header", "between"),
    [
        ("Deliver between", " - "),
        ("Deliver between", " and "),
        ("Deliver between,and", ","),
        ("Earliest date,Latest date", ","),
        ("Deliver from,Deliver by", ","),
    ],
)
def test_two_dates_are_the_ends_of_a_range(header, between):
    instance = read(header, between.join([MARCH[2], MARCH[4]]), between.join([MARCH[3], MARCH[5]]))
    assert [customer.days for customer in instance.customers] == [tuple(MARCH[2:5]), tuple(MARCH[3:6])]


def test_a_list_of_days_under_a_vague_header_gets_a_warning():
    _, warnings = read_table(table("Days", '"Mon, Thu"'), capacity=9)
    assert any("is read as one visit" in str(warning) for warning in warnings)


def test_a_customers_orders_are_added_up_only_within_a_day():
    rows = "".join(f"A,1,1,{amount},{MARCH[day]}\n" for amount, day in ((5, 2), (7, 3), (2, 3)))
    instance, _ = read_table(f"id,x,y,demand,date\ndepot,0,0,,\n{rows}", capacity=9)
    assert {own.id: own.delivery for own in instance.customers} == {"A 2026-03-02": 5, "A 2026-03-03": 9}


def test_a_customers_orders_share_its_line_of_a_matrix(tmp_path):
    (tmp_path / "km.csv").write_text(",depot,A\ndepot,0,7\nA,7,0\n")
    rows = f"A,5,{MARCH[2]}\nA,5,{MARCH[3]}\n"
    instance, _ = read_table(f"id,demand,date\ndepot,,\n{rows}", capacity=9, matrix=tmp_path / "km.csv")
    assert instance.travel.distance.tolist() == [[0, 7, 7], [7, 0, 0], [7, 0, 0]]


def test_a_date_takes_the_orders_that_allow_it():
    instance = read("Days", '"Mon, Thu"', "Tue", "", date=MARCH[5])
    assert instance.days == ()
    assert [customer.id for customer in instance.customers] == ["A", "C"]


def test_windows_that_run_past_midnight_stay_one_day():
    assert read("From,To", f"{MARCH[2]} 22:00,{MARCH[3]} 01:00", f"{MARCH[3]} 01:00,{MARCH[3]} 02:00").days == ()


def test_given_days_make_separate_days_of_dated_windows():
    rows = (f"{day} 08:00,{day} 11:00" for day in MARCH[2:4])
    instance = read("From,To", *rows, days=f"{MARCH[2]} to {MARCH[3]}")
    assert [(own.days, own.ready) for own in instance.customers] == [((MARCH[2],), 480), ((MARCH[3],), 480)]


def test_a_weekly_frequency_keeps_its_days_in_each_week():
    customer = read("Frequency", "weekly", days=f"{MARCH[2]} to {MARCH[15]}").customers[0]
    assert customer.patterns == tuple((MARCH[day], MARCH[day + 7]) for day in range(2, 9))


def test_vehicles_have_working_days_and_weekly_hours(save):
    orders = [["id", "x", "y", "Frequency"], ["depot", 0, 0], ["A", 1, 1, "2x week"]]
    fleet = [["id", "Working days", "Weekly hours"], ["van", "Mon-Wed", 30], ["truck", "Sat", None]]
    instance, _ = read_table(save(Orders=orders, Vehicles=fleet))
    assert instance.days == ("Mon", "Tue", "Wed", "Sat")
    assert [(own.days, own.max_total_duration) for own in instance.vehicle_types] == [
        (("Mon", "Tue", "Wed"), 1800),
        (("Sat",), None),
    ]


@pytest.mark.parametrize(
    ("header", "cells"), [("Day", "Funday"), ("Days", "Funday"), ("Frequency", "6"), ("Frequency", "fortnightly")]
)
def test_a_fault_in_its_days_names_the_customer(header, cells):
    others = ("2x week", "1") if header == "Frequency" else ("Mon", "Tue")
    assert "customer 'C'" in str(refusal_of(table(header, *others, cells), capacity=9))


def test_a_column_for_each_day_is_refused():
    assert "a column for each day" in str(refusal_of(table("Mon,Tue,Wed", "x,,x", ",x,"), capacity=9))


def test_an_order_book_holds_a_week(sdvrp, tmp_path):
    sdvrp("example", "week.xlsx", "--kind", "week")
    sdvrp("convert", "week.xlsx", "week.orders.json")
    assert sd.read(tmp_path / "week.orders.json") == sd.read(tmp_path / "week.xlsx")


@pytest.mark.parametrize(
    "cell", ["every 3 days", "3 days", "2-weekly", "every 2nd week", "cada 3 días", "alle 2 Wochen"]
)
def test_a_gap_is_not_taken_for_a_frequency(cell):
    assert "is no frequency" in str(refusal_of(table("Frequency", cell), capacity=9))


@pytest.mark.parametrize(
    ("header", "days"),
    [("Deliver by", MARCH[2:5]), ("Latest date", MARCH[2:5]), ("Not before", MARCH[4:7]), ("Due date", MARCH[4:5])],
)
def test_one_end_of_a_range_leaves_the_other_open(header, days):
    assert read(header, MARCH[4], days=f"{MARCH[2]} to {MARCH[6]}").customers[0].days == tuple(days)


def test_given_days_of_the_week_keep_the_orders_dates():
    assert read("Date", MARCH[2], MARCH[10], days="Mon-Tue").days == (*MARCH[2:4], *MARCH[9:11])


def test_given_days_of_the_week_choose_among_given_dates():
    instance = read("Frequency", "2x week", days=f"{MARCH[2]} to {MARCH[13]}, Mon-Fri")
    assert instance.days == (*MARCH[2:7], *MARCH[9:14])
    assert instance.customers[0].frequency == 4


def test_a_customer_is_left_out_on_the_day_that_it_is_closed():
    assert [customer.id for customer in read("Closed on", "Mon", "Tue", date=MARCH[2]).customers] == ["B"]


def test_customers_and_vehicles_have_their_days_on_their_own_sheets(save):
    customers = [["Customer", "x", "y", "Delivery days"], ["A", 1, 1, "Mon-Wed"], ["B", 2, 1, "Thu"]]
    orders = [["Order no", "Customer", "Kg"], [1, "A", 5], [2, "B", 5]]
    fleet = [["id", "capacity", "Day off", "Wochenstunden"], ["van", 9, "Tue", 30]]
    instance, _ = read_table(save(Customers=customers, Orders=orders, Vehicles=fleet), depot_at="0,0")
    assert [customer.days for customer in instance.customers] == [("Mon", "Tue", "Wed"), ("Thu",)]
    assert instance.vehicle_types[0].days == ("Mon", "Wed", "Thu", "Fri")
    assert instance.vehicle_types[0].max_total_duration == 1800


def test_a_new_order_is_not_taken_for_one_that_was_served_and_deleted():
    plan = quick(read("Date", MARCH[2], MARCH[3], ""))
    later = quick(read("Date", MARCH[5], MARCH[3], ""), initial=plan, now="Tue 0")
    assert later.feasible
    assert days_served(later) == {
        "A 2026-03-02": [MARCH[2]],
        "C": days_served(plan)["C"],
        "B": [MARCH[3]],
        "A": [MARCH[5]],
    }


@pytest.mark.parametrize("now", ["Tue 07:00", "Tuesday", f"{MARCH[3]} 07:00"])
def test_a_day_without_orders_counts_as_the_start_of_the_next(now):
    instance = read("Date", MARCH[2], MARCH[4])
    later = quick(instance, initial=quick(instance), now=now)
    assert (later.today, later.now) == (MARCH[4], 0)


def test_a_range_of_dates_that_are_plain_numbers_is_refused():
    assert "format them as dates" in str(refusal_of(table("Earliest date,Latest date", "46097,46099"), capacity=9))
