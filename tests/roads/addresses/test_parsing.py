"""The ways in which people write an address."""

import pytest
from street_maps import EAST_WEST, NORTH_SOUTH, StreetMap, grid_town


def town_with(street, *numbers):
    """The first number is at (100, 15), and each further one 300 m on."""
    town = StreetMap()
    town.street(street, (0, 0), (2000, 0))
    town.node((0, 0), {"place": "town", "name": "Altdorf", "postal_code": "4711"})
    for position, number in enumerate(numbers):
        town.house(street, number, (100 + 300 * position, 15))
    return town


@pytest.mark.parametrize(
    ("street", "number", "address"),
    [
        ("George Street", "120", "Unit 3, 120 George St"),
        ("George Street", "120", "Unit 3/120 George St"),
        ("George Street", "120", "Flat 3 120 George Street"),
        ("George Street", "120", "120 George St #3"),
        ("George Street", "120", "120 George St, 3rd Floor"),
        ("George Street", "120", "7-Eleven 120 George St (back door) Altdorf"),
        ("George Street", "120", "120-124 George St"),
        ("George Street", "2400", "2400 block of George St"),
        ("George Street", "2400", "2400 BLK GEORGE ST"),
        ("George Street", "226 1/2", "226½ George St"),
        ("George Street", "215B", "215 B George St"),
        ("Avenue N", "15", "15 Ave N"),
        ("East 400 South", "210", "210 E. 400 S."),
        ("Queens Boulevard", "90-15", "90-15 Queens Blvd"),
        ("Pennsylvania Avenue Northwest", "1600", "1600 Pennsylvania Ave N.W."),
        ("Rue Pasteur", "12bis", "12 bis, r. Pasteur"),
        ("Rue Pasteur", "12", "Boulangerie Paul rue Pasteur 12"),
        ("Calle de Alcalá", "42", "C/ Alcalá, 42, 3º B"),
        ("Avenida Juárez", "42", "Av. Juárez #42"),
        ("Avenida Corrientes", "1234", "Av. Corrientes 1234 Altdorf"),
        ("Via Giuseppe Garibaldi", "9", "V. Garibaldi n. 9"),
        ("Straße des 17. Juni", "135", "Str. des 17. Juni 135, 4711 Altdorf"),
        ("Hauptstraße", "45", "Hauptstr. 45/3/7"),
        ("Hauptstraße", "45", "4711 Altdorf Hauptstraße 45 Top 3"),
        ("Am Tor", "39", "Am Tor 39"),
        ("Marszałkowska", "10", "ul. Marszalkowska 10 m. 3"),
        ("улица Ленина", "5", "ул. Ленина, д. 5, кв. 3"),
        ("İstiklal Caddesi", "12", "Istiklal Cad. No:12/3"),
        ("Jalan Sudirman", "12", "Jl. Sudirman No. 12 RT 3"),
        ("Đường Lê Lợi", "120", "số 120 đường Lê Lợi"),
        ("Jalan Melati", "20", "Jl. Melati RT 05 RW 03 No. 20"),
        ("Jalan Mawar 3", "8", "Jl. Mawar III No.8"),
        ("улица Ленина", "12 к2", "ул. Ленина, д. 12, корп. 2"),
        ("улица Ленина", "20", "ул. Ленина, под. 3, эт. 7, д. 20"),
        ("Via Roma", "12/A", "Via Roma, 12/A, Altdorf"),
        ("Via Venti Settembre", "5", "Via XX Settembre 5"),
        ("Rua 7 de Setembro", "10", "Rua Sete de Setembro 10"),
        ("Aleja 3 Maja", "12", "3-go Maja 12"),
        ("Tweede Jan Steenstraat", "15", "2e Jan Steenstraat 15"),
        ("Rue Victor Hugo", "12", "3e étage 12 rue Victor Hugo"),
        ("George Street", "40", "Shop 3/40-42 George St"),
        ("George Street", "120", "120 George St, 410-555-1234"),
        ("人民路", "12", "人民路十二号"),
        ("테헤란로", "12", "서울 강남구 테헤란로 12"),
        ("銀座二丁目", "3-4", "銀座2丁目3-4-501"),
    ],
)
def test_the_house_is_told_from_the_other_numbers(find, street, number, address):
    found = find(town_with(street, number, 3, 7), address)
    assert found.match == "exact"
    assert found.metres_from(100, 15) < 1


@pytest.mark.parametrize(
    "address",
    [
        "Hauptstraße 4711",
        "Hauptstraße, 4711 Altdorf",
        "Hauptstraße 4712",
        "Hauptstraße 1060 Wien",
        "Hauptstraße 21224",
        "Hauptstraße, 00-590 Warszawa",
        "Hauptstraße 1017 GC",
        "4711 Hauptstraße",
        "Hauptstraße, Top 3",
        "Hauptstraße s/n, 3º B",
        "Hauptstraße, Apt No. 3",
    ],
)
def test_a_postcode_or_a_flat_is_not_the_house_number(find, address):
    assert "no house number is given" in find(town_with("Hauptstraße", 3, 7), address).remark


@pytest.mark.parametrize(
    "address",
    [
        "Eastern Ave & S Conkling St",
        "Conkling and Eastern",
        "Eastern Ave/Conkling St, Baltimore",
        "corner of Eastern Ave, S Conkling St",
        "East side of Conkling Street at Eastern Avenue",
        "Eastern Ave @ Conklin St",
    ],
)
def test_a_corner_is_where_the_streets_meet(find, address):
    found = find(grid_town(), address)
    assert found.metres_from(NORTH_SOUTH["Conkling Street"], EAST_WEST["Eastern Avenue"]) < 15
    assert not found.is_warned


@pytest.mark.parametrize("address", ["Eastern Ave & Gough St", "Eastern Ave & Nowhere St"])
def test_a_corner_that_the_map_lacks_gets_a_warning(find, address):
    assert find(grid_town(), address).is_warned


@pytest.mark.parametrize(
    "address",
    ["Broadway Market", "The Broadway Mkt, Baltimore", "Broadway Market, stall 12", "Broadway Market, S Broadway"],
)
def test_a_named_place_is_found(find, address):
    found = find(grid_town(), address)
    assert found.how == "place"
    assert found.metres_from(620, 400) < 1


def test_a_house_number_says_more_than_a_name(find):
    assert find(grid_town(), "Broadway Market, 231 S High St").match == "exact"


@pytest.mark.parametrize(
    "address",
    [
        "12 Harborview Mews",
        "2000 Old Fleet St",
        "100 W Baltimore St",
        "12 Nowhere St, Fleet",
        "12 Nowhere Street Boston",
        "Baltimore, MD 21231",
        "PO Box 123, Baltimore",
        "?",
    ],
)
def test_a_street_that_the_map_lacks_is_not_taken_for_another(find, address):
    assert isinstance(find(grid_town(), address), list)


def test_the_nearest_names_begin_with_the_likeliest(find):
    assert find(grid_town(), "Acme Ltd, 12 Harborview Mews, Baltimore")[0] == "Harborview Drive"


def test_a_slip_never_changes_a_streets_number(find):
    assert find(town_with("25th Street", 3), "3 26th Street") == ["25th Street"]


@pytest.mark.parametrize(
    ("street", "address"),
    [
        ("Zum Bahnhof", "Bahnhofstraße 3"),
        ("Via Giuseppe Garibaldi", "Via A. Garibaldi 3"),
        ("Station Road", "3 Station Road North"),
        ("Jalan Melati", "Jl. Melati 3 No. 20"),
        ("Bağdat Caddesi", "Bağdat Cad. Lale Sok. No:3, Altdorf"),
        ("테헤란로", "테헤란로3길 20"),
        ("人民路", "人民路3号楼502"),
        ("人民路", "西人民路3号"),
    ],
)
def test_a_house_on_a_like_named_street_is_never_taken_silently(find, street, address):
    found = find(town_with(street, 3, 20), address)
    assert isinstance(found, list) or found.is_warned


@pytest.mark.parametrize(
    "address",
    [
        "8001 Zürich, Hauptstraße 3",
        "Hauptstraße 3, Zürich",
        "г. Тверь, Hauptstraße 3",
        "北京市, Hauptstraße 3",
        "Buchs, Hauptstraße 3",
        "Hauptstraße 3, Buchs",
        "Hauptstraße 3, N8 7PB",
        "Hauptstraße 3, 4799 Altdorf",
    ],
)
def test_another_town_or_postcode_gets_a_warning(find, address):
    town = town_with("Hauptstraße", 3)
    town.relation([], {"type": "boundary", "boundary": "administrative", "admin_level": 8, "name": "Buchs"})
    assert find(town, address).match == "town"


def test_a_mappers_street_with_a_number_in_its_name_does_not_hide_the_house(find):
    town = town_with("Hauptstraße", 3)
    town.house("Hauptstraße 3", "B", (1500, 15))
    assert find(town, "Hauptstraße 3").metres_from(100, 15) < 1


def test_a_named_place_does_not_stand_in_for_an_unknown_street(find):
    assert isinstance(find(grid_town(), "Broadway Market, 2401 N Charles St"), list)


def test_a_long_number_is_the_houses_where_the_postcode_follows_it(find):
    assert find(town_with("Ventura Boulevard"), "Ventura Blvd 12345, 4711, Altdorf").found.startswith(
        "Ventura Boulevard 12345"
    )
