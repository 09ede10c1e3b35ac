import math

import pytest

from lifecycle.cli import main
from lifecycle.replication import Claim, Ledger, NotComparable, Number, ledger


@pytest.mark.parametrize(
    ("printed", "computed", "verdict", "found"),
    [
        ("12.454", 12.45372, "matches", "12.4537"),
        ("11.394", 11.39493, "unexplained", "11.3949"),
        ("$97,141", 97_140.6, "matches", "$97,140.6"),
        ("$97,141", 97_139, "unexplained", "$97,139.0"),
        ("2.5%", 0.02504, "matches", "2.50%"),
        ("2.50%", 0.0251, "unexplained", "2.510%"),
        ("−1.94", -1.938, "matches", "-1.938"),
        ("1", math.nan, "unexplained", "nan"),
    ],
)
def test_a_number_is_judged_at_its_last_printed_digit(printed, computed, verdict, found):
    entry = Number("(1)", "a value", printed, computed)
    assert (entry.verdict, entry.found) == (verdict, found)


def test_a_difference_needs_a_reason():
    assert Claim("(1)", "x", "y", False, "z").verdict == "unexplained"
    assert Claim("(1)", "x", "y", False, "z", why="a sign").verdict == "differs"
    assert NotComparable("(1)", "x", "3 s").verdict == "unexplained"


def test_text_stays_text_in_the_table():
    html = Ledger([Claim("(1)", "g<k", "y", False, "<b>", why="a<b")])._repr_html_()
    assert "g&lt;k" in html and "&lt;b&gt;" in html and "a&lt;b" in html


def test_an_unknown_chapter_is_answered_with_the_known_ones():
    with pytest.raises(ValueError, match="human-capital"):
        ledger("humans")


def test_replicate_fails_on_an_unexplained_difference(monkeypatch, capsys):
    assert main(["replicate", "life-annuities"]) == 0
    assert "12.454" in capsys.readouterr().out
    wrong = Ledger([Number("(1)", "a value", "2", 3)])
    monkeypatch.setattr("lifecycle.cli._replicate.ledger", lambda chapter: wrong)
    assert main(["replicate", "life-annuities", "--differences"]) == 1
