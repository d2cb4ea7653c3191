import pytest
from sdvrp_rs._base.notation import Notation, noted_in, said_amount, said_time

AMERICAN = Notation("lb", "mi", "$", has_am_and_pm=True)


@pytest.mark.parametrize(
    ("minutes", "text"), [(0, "12:00 AM"), (719.6, "12:00 PM"), (790, "1:10 PM"), (1470, "12:30 AM +1d")]
)
def test_a_time_has_am_or_pm(minutes, text):
    assert AMERICAN.time(minutes, True) == text


@pytest.mark.parametrize(("amount", "text"), [(3585.416667, "3,585 lb"), (120.5, "120.5 lb"), (0.254, "0.25 lb")])
def test_an_amount_has_no_long_fraction(amount, text):
    assert AMERICAN.amount(amount) == text


def test_kilometres_become_miles():
    assert AMERICAN.length(16.09344) == "10 mi"


@pytest.mark.parametrize(
    ("notation", "text"), [(AMERICAN, "-$1,234.50"), (Notation(currency="CHF"), "-1\u202f234.50 CHF")]
)
def test_money_has_its_currency(notation, text):
    assert notation.money(-1234.5) == text


def test_messages_use_a_notation_only_while_it_is_in_force():
    with noted_in(AMERICAN):
        assert (said_time(790, True), said_amount(1000)) == ("1:10 PM", "1,000 lb")
    assert (said_time(790, True), said_amount(1000)) == ("13:10", "1000")
