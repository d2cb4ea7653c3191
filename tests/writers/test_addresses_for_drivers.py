"""A driver gets each stop's whole address."""

import html
import re
from urllib.parse import unquote

import pytest
import sdvrp_rs as sd
from helpers import quick, read_table
from sdvrp_rs._writers.driver_sheets import navigation_link

MATRIX = [[0, 1], [1, 0]]


def sheet_of(instance, folder):
    quick(instance).write(folder / "plan.html")
    return re.search(r'<article class="sheet".*</article>', (folder / "plan.html").read_text("utf-8"), re.S)[0]


def destinations(sheet):
    return {unquote(html.unescape(target)) for target in re.findall(r'destination=([^"]*)"', sheet)}


def with_one_stop(**fields):
    depot = {"id": "depot", "lat": 1, "lon": 1} if "lat" in fields else {"id": "depot"}
    return sd.Instance(
        depots=[depot], vehicle_types=[{"id": "van"}], customers=[{"id": "A"} | fields], travel={"distance": MATRIX}
    )


@pytest.mark.parametrize(
    "headers",
    [
        "Street,House number,Postcode,City",
        "Street,No.,Zip,Town",
        "Rue,N°,CP,Ville",
        "Straße,Hausnummer,PLZ,Ort",
        "Ulica,Nr,Kod pocztowy,Miasto",
    ],
)
def test_a_tables_columns_make_one_address(tmp_path, headers):
    text = f"id,delivery,{headers},Phone\ndepot,,Yard Lane,1,9494,Schaan,\nA,1,High Street,12,9490,Vaduz,555 0100"
    sheet = sheet_of(read_table(text, matrix=MATRIX, capacity=5)[0], tmp_path)
    assert destinations(sheet) == {"High Street 12, 9490, Vaduz"}
    assert ">High Street 12, 9490, Vaduz<" in sheet
    assert "555 0100" in sheet


def test_beside_coordinates_it_is_whole_too(tmp_path):
    text = "id,delivery,lat,lon,Street,No.,City\ndepot,,1,1,Yard Lane,1,Schaan\nA,1,1,1.1,High Street,12,Vaduz"
    assert "High Street 12, Vaduz" in sheet_of(read_table(text, capacity=5)[0], tmp_path)


def test_an_address_from_json_is_on_the_sheet_and_in_its_link(tmp_path):
    sheet = sheet_of(with_one_stop(address="12 High St, Leeds"), tmp_path)
    assert ">12 High St, Leeds<" in sheet
    assert destinations(sheet) == {"12 High St, Leeds"}


def test_it_is_in_the_stop_list_too(tmp_path):
    quick(with_one_stop(address="12 High St")).write(tmp_path / "plan.csv")
    assert "12 High St" in (tmp_path / "plan.csv").read_text("utf-8")


def test_an_email_address_is_not_where_to_drive():
    assert navigation_link(sd.Customer("A", notes={"Email address": "shop@example.org"})) is None


@pytest.mark.parametrize(
    ("match", "destination"),
    [
        (None, "1.000000,2.000000"),
        ("exact", "1.000000,2.000000"),
        ("chosen", "1.000000,2.000000"),
        ("grid, within 90 m", "12 High St"),
        ("town", "12 High St"),
    ],
)
def test_navigation_leads_to_the_address_where_the_place_is_an_estimate(match, destination):
    stop = sd.Customer("A", lat=1, lon=2, address="12 High St", address_match=match)
    assert unquote(navigation_link(stop)).endswith(f"destination={destination}")
