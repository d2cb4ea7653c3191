import datetime as dt
import zipfile

import pandas as pd
import pytest
import sdvrp_rs as sd
import xlwt
from helpers import ORDER_OPTIONS, ORDERS

HEADER, DEPOT = ["id", "x", "y", "delivery", "ready", "due"], ["depot", 0, 0]


def test_old_excel_and_opendocument(tmp_path):
    frame, book = pd.read_csv(ORDERS, dtype={"id": str}), xlwt.Workbook()
    frame.to_excel(tmp_path / "orders.ods", index=False)
    sheet = book.add_sheet("Monday")
    for row, cells in enumerate([frame.columns, *frame.astype(object).fillna("").to_numpy()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(tmp_path / "orders.xls")
    for extension in ("ods", "xls"):
        assert sd.read(tmp_path / f"orders.{extension}", **ORDER_OPTIONS) == sd.read(ORDERS, **ORDER_OPTIONS)


def test_sheets_for_vehicles_depots_and_settings(save):
    path = save(
        Orders=[["id", "x", "y", "delivery", "service"], ["A", 1, 1, 5, 0], ["B", 2, 2, 5]],
        Depots=[["id", "x", "y", "open", "close"], ["W", 0, 0, dt.time(22), dt.time(6)], ["E", 9, 0]],
        Vehicles=[
            ["type", "capacity", "depot", "returns", "shift start", "shift end", "max duration (h)", "fixed cost"],
            ["van", 10, "E", "no", dt.time(22), dt.time(5), 2.5],
            ["truck", 20, *[None] * 5, 90],
        ],
        Settings=[
            ["Setting", "Value"],
            ["Fixed cost", 40],
            ["service time", 7],
            ["split", False],
            ["min satisfaction", "50%"],
            ["late cost", 2],
        ],
    )
    instance = sd.read(path, late_cost=3)
    assert instance.depots[0] == sd.Depot("W", x=0, y=0, open=1320, close=1800)
    assert instance.vehicle_types == (
        sd.VehicleType(
            "van",
            capacity=10,
            depot="E",
            returns=False,
            shift_start=1320,
            shift_end=1740,
            max_duration=150,
            fixed_cost=40,
        ),
        sd.VehicleType("truck", capacity=20, fixed_cost=90),
    )
    assert [customer.service_time for customer in instance.customers] == [0, 7]
    assert (instance.rules, instance.costs) == (sd.Rules(split=False, min_satisfaction=0.5), sd.Costs(late=3))


def test_time_cells_and_ids_shown_with_zeros(save):
    def pad(sheet):
        sheet["A3"].number_format = "000"

    path = save(pad, Orders=[HEADER, DEPOT, [7, 1, 1, 5, dt.time(8, 30), dt.timedelta(hours=25)], [8, 1, 1, 5]])
    first, second = sd.read(path, capacity=9).customers
    assert (first.id, first.ready, first.due, second.id) == ("007", 510, 1500, "8")


@pytest.mark.parametrize(
    ("cell", "message"), [("#N/A", "'#N/A' is not a number"), ("=1+1", "no saved result"), (True, "not a number")]
)
def test_a_failed_formula_is_not_taken_for_an_empty_cell(save, cell, message):
    with pytest.raises(sd.InputError, match=f"sheet 'Orders', row 3, column 'delivery'.*{message}"):
        sd.read(save(Orders=[HEADER, DEPOT, ["A", 1, 1, cell]]), capacity=9)


def test_two_sheets_of_orders_need_a_choice(save):
    path = save(North=[HEADER, DEPOT, ["A", 1, 1, 5]], South=[HEADER, DEPOT, ["B", 1, 1, 5]])
    with pytest.raises(sd.InputError, match="sheet="):
        sd.read(path, capacity=9)
    assert sd.read(path, capacity=9, sheet="south").customers[0].id == "B"


def test_sheets_that_are_named_after_days_are_a_week(save):
    path = save(Monday=[HEADER, DEPOT, ["A", 1, 1, 5]], Tuesday=[HEADER, DEPOT, ["B", 1, 1, 5]])
    assert [(own.id, own.days) for own in sd.read(path, capacity=9).customers] == [("A", ("Mon",)), ("B", ("Tue",))]
    assert [own.id for own in sd.read(path, capacity=9, sheet="tuesday").customers] == ["B"]
    assert [own.id for own in sd.read(path, capacity=9, date="2026-03-03").customers] == ["B"]


def test_an_unknown_setting_is_refused(save):
    with pytest.raises(sd.InputError, match="row 1: unknown setting 'capasity'; did you mean 'capacity'"):
        sd.read(save(Orders=[HEADER, DEPOT], Settings=[["capasity", 5]]))


def test_a_stray_cell_far_away_is_refused_before_it_is_allocated(save):
    with pytest.raises(sd.InputError, match="limit"):
        sd.read(save(lambda sheet: sheet.cell(1_048_576, 16_384, "x"), Orders=[HEADER, DEPOT]), capacity=9)


def test_a_workbook_that_unpacks_to_too_much_is_refused(save):
    path = save(Orders=[HEADER, DEPOT])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(210):
            member.write(bytes(10**6))
    with pytest.raises(sd.InputError, match="unpacks to more than the limit"):
        sd.read(path, capacity=9)


def test_an_opendocument_row_repeated_a_billion_times_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table-row table:number-rows-repeated="1000000000"><table:table-cell office:value="1"/>',
        )
    with pytest.raises(sd.InputError, match="limit"):
        sd.read(tmp_path / "book.ods")
