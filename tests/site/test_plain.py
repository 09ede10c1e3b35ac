from pathlib import Path

import pytest

from lifecycle.site._plain import PlainMarkdown


@pytest.fixture
def plain():
    return PlainMarkdown(Path(__file__).parents[2] / "book" / "references.bib")


def test_citations_become_names_and_a_reference_list(plain):
    assert plain.references() == ""
    text = plain.convert("{cite:t}`steffensen2024` follow others {cite:p}`merton1969, lee1992`.")
    assert text == (
        "Steffensen and Vikkelsøe (2024) follow others (Merton, 1969; Lee and Carter, 1992)."
    )
    assert "Lee and Carter (1992). Modeling and Forecasting U.S. Mortality." in plain.references()


def test_an_unknown_citation_is_named(plain):
    with pytest.raises(ValueError, match="nobody1900"):
        plain.convert("{cite:t}`nobody1900`")


def test_boxes_keep_their_title_and_their_maths(plain):
    text = plain.convert(":::{admonition} Algebra\n:class: dropdown\n$$\na = b\n$$\n:::\nEnd")
    assert text == "<details><summary><b>Algebra</b></summary>\n\n$$\na = b\n$$\n\n</details>\nEnd"


def test_only_links_that_would_break_become_text(plain):
    text = "[here](../a/b.ipynb), [there](https://example.org/c.md)"
    assert plain.convert(text) == "here, [there](https://example.org/c.md)"


def test_dollar_amounts_are_shielded_but_maths_and_code_are_not(plain):
    text = plain.convert(r"\$5 or \$6, $x = \$7$, `\$`")
    assert text == r"<span>\$</span>5 or <span>\$</span>6, $x = \$7$, `\$`"
