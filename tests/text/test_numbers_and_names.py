from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from celllang.text.names import name_key, unknown
from celllang.text.numbers import NumberError, decimal_text, parse_number


@pytest.mark.parametrize("text", ["12", "-0.5", "+.5", "5.", "2e-1", "1.5E+03", "46/3", "-7/2"])
def test_a_number_is_exact(text):
    assert parse_number(text) == Fraction(text)


@pytest.mark.parametrize(
    "text", ["", ".", "1_0", "nan", "inf", "1/0", "1/-2", "1/2/3", "²", "1.-2"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(NumberError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    "text", ["1e999999999", "1e-999999999", "1e30", "1e-30", "9" * 5000], ids=range(5)
)
def test_a_huge_number_is_refused_before_it_is_made(text):
    with pytest.raises(NumberError, match="limit of 30 digits"):
        parse_number(text)


@given(st.decimals(-(10**12), 10**12, places=12))
def test_a_decimal_is_written_in_full(value):
    assert Decimal(decimal_text(Fraction(value))) == value


def test_spellings_of_one_name_are_equal():
    assert name_key(" GEAR\xa012–B’ ") == name_key("gear 12-b'") != name_key("gear 12-b")


def test_an_unknown_name_gets_a_suggestion_or_the_choices():
    assert unknown("part", "gaer", ["Shaft", "Gear"]).endswith('did you mean "Gear"?')
    assert unknown("part", "\x1b", ["A", "B"]) == 'unknown part "\\x1b"; choose from "A", "B"'
