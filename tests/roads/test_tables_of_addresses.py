"""Stand-ins, in the invented town, for the cases of tests/cases/tables that need a real map."""

import os
from importlib import import_module

import pytest
import sdvrp_rs as sd
import town
from helpers import CASES, read_table

(import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
ANNA, MILL = 2, 4


@pytest.fixture
def options(town_map, monkeypatch):
    monkeypatch.setenv("SDVRP_CACHE", str(town_map.parent / "cache"))
    return {"roads": town_map, "depot_at": "Sankt Annagasse 1", "capacity": 9}


def test_a_shops_export_goes_to_the_shipping_address(options):
    text = (CASES / "tables" / "shop-export.csv").read_text("utf-8")
    text = text.replace("Wiesengass 13", "Mühlestrasse 3").replace("Schulgass 5", "Mühlestrasse 5")
    instance, _ = read_table(text.replace("Schaan", "Ostdorf").replace("Gapont", "Sankt Annagasse"), **options)
    assert [(order.lat, order.delivery) for order in instance.customers] == [
        (town.house(MILL, 3)["lat"], 5),
        (town.house(MILL, 5)["lat"], 1),
    ]


def test_addresses_are_found_under_any_header(options):
    instance, _ = read_table('id,Location 1\nA,"Mühlestrasse 3\nOstdorf"\n', **options)
    assert instance.customers[0].lat == town.house(MILL, 3)["lat"]


def test_two_shops_of_one_chain_keep_their_places(options, save):
    customers = [
        ["Acct #", "Customer", "Address"],
        ["C1", "Chain", "Mühlestrasse 3"],
        ["C2", "Chain", "Sankt Annagasse 5"],
    ]
    path = save(Orders=[["Acct #", "Customer", "Weight (lb)"], ["C2", "Chain", 4]], Customers=customers)
    assert sd.read(path, **options).customers[0].lat == town.house(ANNA, 5)["lat"]


def test_empties_are_collected(options):
    text = "Customer,Address,Weight (lb),Empties to collect (lb)\nA,Mühlestrasse 3,8,6\n"
    assert read_table(text, **options)[0].customers[0].pickup == 6


def test_two_dates_are_not_added_up(options):
    text = "Customer,Address,Weight,Date\nA,Mühlestrasse 3,8,2026-12-28\nA,Mühlestrasse 3,6,2026-12-29\n"
    assert [customer.delivery for customer in read_table(text, **options)[0].customers] == [8, 6]
