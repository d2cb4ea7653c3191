import pytest
from sdvrp_rs._roads.addresses.names import Likeness, likeness, name_in

PAIRS = {
    Likeness.SAME: [
        ("N. St. Paul St", "North Saint Paul Street"),
        ("Fifth Ave", "5th Avenue"),
        ("Twenty-second St", "22nd Street"),
        ("Pratt St E", "East Pratt Street"),
        ("Harbor View Dr", "Harborview Drive"),
        ("Ave N", "Avenue N"),
        ("Mariahilferstr.", "Mariahilfer Straße"),
        ("Dr.-Karl-Renner-Pl.", "Doktor-Karl-Renner-Platz"),
        ("C/ Alcalá", "Calle de Alcalá"),
        ("bd du Gal Leclerc", "Boulevard du Général Leclerc"),
        ("Jl. Jend. Sudirman", "Jalan Jenderal Sudirman"),
        ("P.zza S. Marco", "Piazza San Marco"),
        ("Burg. Roelenweg", "Burgemeester Roelenweg"),
        ("al. Gen. Andersa", "Aleja Generała Andersa"),
        ("R. Dr. Arnaldo", "Rua Doutor Arnaldo"),
        ("Невский пр-т", "Невский проспект"),
        ("Ленина ул.", "улица Ленина"),
        ("İstiklal Cd.", "İstiklal Caddesi"),
        ("Đ. Le Loi", "Đường Lê Lợi"),
    ],
    Likeness.LACKS_DIRECTION: [("Monument St", "East Monument Street"), ("East Ave", "South East Avenue")],
    Likeness.SHORTER_OR_LONGER: [
        ("S Broadway Ave", "South Broadway"),
        ("Aliceanna", "Aliceanna Street"),
        ("ul. Marszałkowska", "Marszałkowska"),
        ("Via G. Garibaldi", "Via Giuseppe Garibaldi"),
        ("ul. Mickiewicza", "Adama Mickiewicza"),
    ],
    Likeness.ADDS_DIRECTION: [("E McElderry St", "McElderry Street")],
    Likeness.USUAL_KIND: [("Fait St", "Fait Avenue"), ("Kirchweg", "Kirchstraße")],
    Likeness.OTHER_DIRECTION: [("W Pratt St", "East Pratt Street"), ("S 400 E", "East 400 South")],
    Likeness.OTHER_STREET: [("Harborview Mews", "Harborview Drive"), ("Piazza Garibaldi", "Via Giuseppe Garibaldi")],
    None: [("Via Anita Garibaldi", "Via Giuseppe Garibaldi")],
}
CASES = [(*pair, expected) for expected, pairs in PAIRS.items() for pair in pairs]


@pytest.mark.parametrize(("typed", "mapped", "expected"), CASES)
def test_how_a_typed_name_differs_from_the_maps(typed, mapped, expected):
    assert likeness(name_in(typed), name_in(mapped)) == expected


@pytest.mark.parametrize(("typed", "mapped", "_"), CASES)
def test_such_names_share_a_spelling_to_be_found_by(typed, mapped, _):
    assert name_in(typed).spellings & name_in(mapped).spellings
