from configparser import ConfigParser
from importlib.resources import files

from sdvrp_rs._roads.addresses.vocabulary import STANDARD_FORMS


def test_addresses_have_words_in_each_language_of_tables():
    words = ConfigParser()
    words.read_string(files("sdvrp_rs._roads.addresses").joinpath("words.ini").read_text("utf-8"))
    languages = [
        file.name.removesuffix(".ini") for file in files("sdvrp_rs._readers.words").joinpath("languages").iterdir()
    ]
    assert sorted(words.sections()) == sorted(languages)


def test_shared_abbreviations_do_not_merge_the_usual_kinds():
    kinds = ["street", "road", "drive", "lane", "boulevard", "court", "place", "weg", "gasse", "calle", "via"]
    assert len({STANDARD_FORMS[kind] for kind in kinds}) == len(kinds)


def test_shared_abbreviations_do_not_merge_directions():
    assert len({STANDARD_FORMS[word] for word in ("north", "south", "east", "west", "street")}) == 5
