"""Addresses in the invented town. Skipped without the roads extra, unless SDVRP_REQUIRE_ROADS is set."""

import os
from importlib import import_module

import openpyxl
import pytest
import sdvrp_rs as sd
import town
from helpers import quick

(import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
WEST, EAST, ANNA, CHARLES, MILL = range(5)
DEPOT = {"id": "depot", "address": "Sankt Annagasse 1"}


@pytest.fixture
def read(town_map, monkeypatch):
    monkeypatch.setenv("SDVRP_CACHE", str(town_map.parent / "cache"))
    return lambda source, **options: sd.read(source, roads=town_map, capacity=10, **options)


def place_of(stop):
    return {"lat": stop.lat, "lon": stop.lon}


@pytest.mark.parametrize(
    ("address", "street", "number", "match"),
    [
        *((text, MILL, 3, "exact") for text in ("Mühlestrasse 3", "MUEHLESTRASSE 3", "3 muhlestr.", "Mühle Straße 3")),
        ("Bakery Smith, Mühlestr 3, 9494 Ostdorf", MILL, 3, "exact"),
        ("Ostdorf, Mühlestrasse Nr. 3", MILL, 3, "exact"),
        ("St. Annagasse 7", ANNA, 7, "exact"),
        ("4 N. Charles St., Apt 7, Westheim, MD 9490", CHARLES, 4, "exact"),
        ("Apt 7 4 N Charles St Westheim", CHARLES, 4, "exact"),
        ("4, North Charles Street", CHARLES, 4, "exact"),
        ("Hauptstrasse 5 Ostdorf", EAST, 5, "exact"),
        ("Hauptstr. 5 9490 Westheim", WEST, 5, "exact"),
        ("Hauptstrasse 5, 9494", EAST, 5, "exact"),
        ("Hauptstrasse 5, Ostdrof", EAST, 5, "exact"),
        ("Mühelstrasse 3", MILL, 3, "spelling"),
        ("4 Charles St", CHARLES, 4, "exact"),
        ("Hauptstrasse 5", WEST, 5, "town"),
        ("Mühlestrasse 3, Westheim", MILL, 3, "town"),
        ("Mühlestrasse 3, Zürich", MILL, 3, "town"),
        ("Mühlestrasse 3, 8001", MILL, 3, "town"),
    ],
)
def test_an_address_is_found_and_any_doubt_names_its_id(read, recwarn, address, street, number, match):
    instance = read([DEPOT, {"id": "A7", "address": address, "delivery": 1}])
    assert (place_of(instance.customers[0]), instance.customers[0].address_match) == (town.house(street, number), match)
    assert any("'A7'" in str(each.message) for each in recwarn) == (match != "exact")
    assert ("'A7'" in str(quick(instance))) == (match != "exact")


def test_a_street_without_houses_is_found_as_such(read):
    found = read([DEPOT, {"id": "A", "address": "Brueckenweg 2", "delivery": 1}]).customers[0]
    assert found.lat == town.place(0, 2)["lat"]
    assert found.address_match == "street, within 600 m"


@pytest.mark.parametrize(("address", "is_far"), [("Mühlestrasse 3b", False), ("Hauptstrasse 31, Ostdorf", True)])
def test_an_estimate_gets_a_warning_only_if_it_may_be_far_off(read, recwarn, address, is_far):
    read([DEPOT, {"id": "A7", "address": address, "delivery": 1}])
    assert any("'A7'" in str(each.message) for each in recwarn) == is_far


def test_a_cancelled_order_is_not_looked_up(read, recwarn):
    read([DEPOT, {"id": "B", "address": "Seeweg 1", "status": "cancelled"}, {"id": "C", "address": "Mühlestr. 1"}])
    assert not any("not on the map" in str(each.message) for each in recwarn)


def test_several_cells_coordinates_and_the_depot_option_mix(read):
    rows = [
        {"id": "A", "Street": "Hauptstrasse", "No.": "5", "PLZ": "", "City": "Ostdorf", "lat": "", "lon": ""},
        {"id": "B", "Street": "Nowhere", "No.": "1", "PLZ": "", "City": "", **town.place(1, 1)},
    ]
    instance = read(rows, depot_at="Mühlestr. 2")
    assert [place_of(stop) for stop in (*instance.depots, *instance.customers)] == [
        town.house(MILL, 2),
        town.house(EAST, 5),
        town.place(1, 1),
    ]


def test_a_number_beside_the_street_is_no_id_and_reaches_the_driver(read):
    rows = [{"Order": name, "Street": "Mühlestrasse", "No": 3, "delivery": 1} for name in "AB"]
    found = read(rows, depot_at="Mühlestr. 2").customers
    assert [(each.id, place_of(each), each.notes["No"]) for each in found] == [
        (n, town.house(MILL, 3), "3") for n in "AB"
    ]


def test_both_ends_of_a_shipment_may_be_addresses(read):
    row = {"id": "A", "pickup_address": "Mühlestrasse 1", "delivery_address": "St Annagasse 5", "delivery": 2}
    receiver, sender = read([row], depot_at="Sankt Annagasse 1").customers
    assert (place_of(receiver), place_of(sender), sender.deliver_to) == (town.house(ANNA, 5), town.house(MILL, 1), "A")


def test_instance_json_may_have_addresses_but_they_need_an_extract(read):
    content = {"depots": [DEPOT], "vehicle_types": [{"id": "van", "capacity": 1}]}
    content["customers"] = [{"id": "A", "address": "Mühlestrasse 3"}]
    assert place_of(read(content).customers[0]) == town.house(MILL, 3)
    with pytest.raises(sd.InputError, match="only an address; to look that up, pass roads="):
        sd.read(content)
    with pytest.raises(sd.InputError, match="an OSRM server knows none"):
        sd.read(content, roads="http://127.0.0.1:9")


@pytest.mark.parametrize("out", ["placed.xlsx", "placed.csv", "placed.json"])
def test_convert_writes_what_was_found_and_how_sure(read, sdvrp, town_map, tmp_path, out):
    text = "id;address;delivery;due\ndepot;Sankt Annagasse 1;;\nA;Hauptstrasse 5;1,5;09:30\n"
    (tmp_path / "orders.csv").write_text(text)
    assert sdvrp("convert", "orders.csv", out, "--roads", town_map, "--capacity", 5)[0] == 0
    kept = sd.read(tmp_path / out, capacity=5).customers[0]
    assert (place_of(kept), kept.address_match, kept.delivery, kept.due) == (town.house(WEST, 5), "town", 1.5, 570)
    assert "Ostdorf too" in kept.address_found


def test_a_correction_is_kept_and_never_overwritten(read, sdvrp, town_map, save, tmp_path):
    orders = [["id", "address", "delivery"], ["depot", "Sankt Annagasse 1"], ["A", "Hauptstrasse 5", 1]]
    command = (
        "convert",
        save(Orders=orders, Vehicles=[["id", "capacity"], ["van", 7]]),
        "placed.xlsx",
        "--roads",
        town_map,
    )
    assert sdvrp(*command)[0] == 0
    book = openpyxl.load_workbook(tmp_path / "placed.xlsx")
    book["Orders"]["D3"], book["Orders"]["E3"], book["Orders"]["G3"] = *town.house(EAST, 5).values(), "chosen"
    book.save(tmp_path / "placed.xlsx")
    assert "exists already" in sdvrp(*command)[2]
    kept = sd.read(tmp_path / "placed.xlsx", roads=town_map)
    assert (place_of(kept.customers[0]), kept.vehicle_types[0].capacity, kept._doubts) == (town.house(EAST, 5), 7, ())


@pytest.mark.parametrize(("match", "number"), [("exact", 8), ("chosen", 3)])
def test_an_address_that_is_changed_in_the_copy_is_looked_up_again(read, sdvrp, town_map, tmp_path, match, number):
    (tmp_path / "orders.csv").write_text("id,address,delivery\ndepot,Sankt Annagasse 1,\nA,Muehlestr. 3,1\n")
    sdvrp("convert", "orders.csv", "placed.csv", "--roads", town_map)
    text = (tmp_path / "placed.csv").read_text("utf-8-sig").replace("exact", match)
    (tmp_path / "placed.csv").write_text(text.replace("A,Muehlestr. 3", "A,Muehlestr. 8"), "utf-8")
    assert place_of(read(tmp_path / "placed.csv").customers[0]) == town.house(MILL, number)
