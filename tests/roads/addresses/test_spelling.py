import pytest
from sdvrp_rs._roads.addresses.spelling import is_number, key_of, words_of


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Mühle-Straße 5 a", ["muhle", "strasse", "5a"]),
        ("MUEHLE STRASSE", ["muhle", "strasse"]),
        ("12 bis, Pasteur", ["12bis", ",", "pasteur"]),
        ("226 1/2 Elm", ["226½", "elm"]),
        ("226½ Elm", ["226½", "elm"]),
        ("210 E 400 S", ["210", "e", "400", "s"]),
        ("238 – 244 Elm", ["238-244", "elm"]),
        ("1641Aliceanna", ["1641", "aliceanna"]),
        ("Twenty-First St", ["21th", "st"]),
        ("K St N.W.", ["k", "st", "nw"]),
        ("Elm/Oak", ["elm", "&", "oak"]),
        ("Elm Rd SW1A 1AA", ["elm", "rd", ",", "sw1a1aa"]),
        ("南京路100号", ["南", "京", "路", "100", ","]),
    ],
)
def test_text_is_split_into_words(text, words):
    assert words_of(text) == words


@pytest.mark.parametrize("word", ["5", "5a", "12bis", "226½", "3/120", "90-15", "5к2"])
def test_house_numbers_are_known_by_their_form(word):
    assert is_number(word)


@pytest.mark.parametrize("word", ["5th", "1er", "1-я", "a5", "1234567"])
def test_ordinals_and_codes_are_no_house_numbers(word):
    assert not is_number(word)


def test_a_key_ignores_abbreviations_and_particles():
    assert key_of(words_of("The St. Agnes Hosp.")) == key_of(words_of("Saint Agnes Hospital"))
