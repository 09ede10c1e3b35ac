"""Tables as people type and save them, and the causes for which one is refused."""

import random

import pytest

import life_table_files as made
import lifecycle as lc
from life_table_files import lx, mx, plain, qx, text

AGES = range(111)
TWO_SEXES = [(age, qx(age, "male"), qx(age)) for age in AGES]


@pytest.fixture
def read(tmp_path):
    def reader(contents, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return lc.read_life_table(path, **options)

    return reader


def assert_same(table, sex="female", year=2020):
    assert table.qx[:110] == pytest.approx([qx(age, sex, year) for age in range(110)], abs=1e-6)


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        *((name, qx) for name in ("qx", "Q(X)", "q_x", "q", "1qx", "Probability of dying")),
        *((name, mx) for name in ("mx", "Mx", "central death rate", "hazard", "mu", "μx", "µ")),
        *((name, lx) for name in ("lx", "l(x)", "LX", "Survivors")),
    ],
)
def test_every_quantity_gives_the_same_table(read, heading, value):
    assert_same(read(plain(heading, value)))


@pytest.mark.parametrize(("quantity", "value"), [("qx", qx), ("MX", mx), ("lx", lx)])
@pytest.mark.parametrize("heading", ["value", "mortality rate", None])
def test_an_unlabelled_column_needs_the_option(read, heading, quantity, value):
    contents = plain(heading, value) if heading else text((age, value(age)) for age in AGES)
    with pytest.raises(ValueError, match="Set quantity"):
        read(contents)
    table = read(contents, quantity=quantity)
    assert_same(table)
    assert "not labelled" in table.description


FORMS = {
    "decimal commas": plain().replace(",", ";").replace(".", ","),
    "aligned with decimal commas": plain().replace(",", "   ").replace(".", ","),
    "quoted decimal commas": plain(value=lambda age: f'"{qx(age)}"'.replace(".", ",")),
    "titles and empty rows": "My table, by age\n\n,\n"
    + plain().replace("\n", "\n\n")
    + "Source: me",
    "a page break": plain().replace("\n50,", "\nPage 2\nage,qx\n50,"),
    "oldest first": plain(ages=range(110, -1, -1)),
    "an index and notes": text(
        [("", "qx", "Age", "note"), *((a + 1, qx(a), a, "ok") for a in AGES)]
    ),
    "per cent signs": plain(value=lambda age: f"{100 * qx(age):.4f} %"),
    "exponents": plain(value=lambda age: f"{qx(age):.6E}"),
    "ages as decimals": text([("age", "qx"), *((float(age), qx(age)) for age in AGES)]),
    "numpy's savetxt": text(
        [("age", "qx"), *((f"{age:.18e}", f"{qx(age):.18e}") for age in AGES)], " "
    ),
    "full-width digits": plain().replace("0.0", "０．０"),
    "counts headed with the word age": text(
        [
            ("", "Probability of dying", "Number dying between ages x and x + 1"),
            ("Age", "qx", "dx"),
            *((age, qx(age), 30) for age in AGES),
        ]
    ),
    "ages as x to x+1": text([("Age (years)", "qx"), *((f"{a}–{a + 1}", qx(a)) for a in AGES)]),
    "ages across": text([("age", *AGES), ("qx", *map(qx, AGES)), ("lx", *map(lx, AGES))]),
    "a margin": made.workbook(
        {"A": [[], [None, "Title"], [None, "x", "qx"], *([None, a, qx(a)] for a in AGES)]}
    ),
    "UTF-16": plain().encode("utf-16"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_way_a_table_is_saved_does_not_change_it(read, form):
    assert_same(read(FORMS[form]))


@pytest.mark.parametrize(
    "headings",
    [
        [("age", "qx_male", "qx_female")],
        [("Age", "qx_m", "qx_f")],
        [("age", "maleDeathProb", "femaleDeathProb")],
        [("", "qx", ""), ("age", "M", "F")],
        [("Alter", "qx", "qy")],
        [("", "Men", "Women"), ("age", "qx", "qx")],
    ],
)
def test_headings_name_the_sexes_in_many_ways(read, headings):
    for sex in ("female", "male"):
        assert_same(read(text(headings + TWO_SEXES), sex=sex), sex)


def test_a_column_of_no_stated_sex_is_not_taken_for_the_one_beside_it(read):
    with pytest.raises(ValueError, match='"qx" names no sex, while "women" does'):
        read(text([("age", "qx", "women"), *TWO_SEXES]), sex="female")


@pytest.mark.parametrize("name", ["women.csv", "DNK.fltper_1x1.txt", "DeathProbsE_F_Hist.csv"])
def test_a_sex_in_the_files_name_must_agree_with_the_option(read, name):
    assert "female (from the file's name)" in read(plain(), name).description
    with pytest.raises(ValueError, match="name says female"):
        read(plain(), name, sex="male")


def test_an_unlikely_level_is_read_once_it_is_confirmed(read):
    contents = plain("hazard", lambda age: 0.25)
    with pytest.raises(ValueError, match="if they are right, set it to 1"):
        read(contents)
    assert read(contents, per=1).life_expectancy(30) == pytest.approx(4)


def test_rows_of_a_long_file_may_come_in_any_order(read):
    rows = [
        (age, sex[0].upper(), qx(age, sex, year), year)
        for age in AGES
        for sex in ("female", "male")
        for year in (2019, 2020)
    ]
    random.Random(1).shuffle(rows)
    contents = text([("age", "sex", "qx", "year"), *rows])
    assert_same(read(contents, sex="Men", year="2019"), "male", 2019)
    with pytest.raises(ValueError, match=r"sexes \(female, male\) and years \(2019, 2020\)"):
        read(contents)


def test_sexes_in_code_are_not_guessed(read):
    rows = [(code, age, qx(age, sex)) for code, sex in ((1, "male"), (2, "female")) for age in AGES]
    contents = text([("sex", "age", "qx"), *rows])
    with pytest.raises(ValueError, match="several tables"):
        read(contents, sex="female")
    assert_same(read(contents, part="2"))


def test_tables_below_one_another_or_on_sheets_are_told_apart(read):
    tables = {who: [("age", "qx"), *((a, qx(a, who)) for a in AGES)] for who in ("male", "female")}
    stacked = text([row for who, rows in tables.items() for row in [(f"Table for {who}s",), *rows]])
    for contents in (stacked, made.workbook(tables)):
        assert_same(read(contents, sex="female"))
        assert_same(read(contents, sex="male"), "male")
    regions = made.workbook({"North": tables["male"], "South": tables["female"]})
    assert_same(read(regions, part="South"))


def test_years_may_head_the_columns(read):
    rows = [(age, qx(age, year=2019), qx(age)) for age in AGES]
    assert_same(read(text([("age", 2019, 2020), *rows]), year=2019, quantity="qx"), year=2019)


@pytest.mark.parametrize("mark", [",", ".", " ", "\u202f", "'"])
def test_marks_for_thousands_in_survivors_are_understood(read, mark):
    rows = [(age, f"{lx(age):,.0f}".replace(",", mark)) for age in AGES]
    assert lx(110) < 1000, "the column must cross a thousand for the mark to matter"
    table = read(text([("age", "lx"), *rows], ";"))
    assert table.survival(0, 110) == pytest.approx(round(lx(110)) / 100_000)


def test_per_mille_values_are_read_only_when_asked(read):
    for heading in ("qx", "1000qx", "qx (‰)", "mx"):
        value = mx if heading == "mx" else qx
        contents = plain(heading, lambda age, value=value: round(1000 * value(age), 3))
        with pytest.raises(ValueError, match="per mille"):
            read(contents)
        assert_same(read(contents, per=1000))


def test_the_last_hazard_closes_the_table_and_a_young_end_is_flagged(read):
    table = read(plain("mx", mx, range(60, 71)))
    assert table.life_expectancy(71) == pytest.approx(1 / mx(70))
    assert "hazard of age 70" in table.description and "Take care" in table.description
    assert "Take care" not in read(plain()).description


def test_an_open_group_does_not_die_on_its_first_birthday(read):
    rows = [*((age, qx(age), 9) for age in range(85)), ("85 and over", 1, 6.25)]
    assert read(text([("age", "qx", "ex"), *rows])).life_expectancy(85) == pytest.approx(6.25)
    table = read(text([("age", "qx"), *(row[:2] for row in rows)]))
    assert table.hazard(85) == table.hazard(84) and "open group 85+" in table.description


def test_survivors_that_reach_zero_end_in_certain_death(read):
    table = read("age,lx\n97,100\n98,40\n99,10\n100,0\n101,0\n")
    assert table.qx == pytest.approx([0.6, 0.75, 1])


def test_what_the_file_does_not_state_is_marked_as_given(read):
    description = read(plain(), sex="female", year=2015).description
    assert description.count("as given; the file does not say") == 2


def test_a_row_with_values_but_no_age_is_reported(read):
    assert 'Line 113 ("oldest 0.9") has no age' in read(plain() + "oldest,0.9\n").description


def changed(age, cell, heading="qx", value=qx):
    return plain(heading, lambda at: cell if at == age else value(at))


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (plain(ages=[*range(40), *range(42, 100)]), r"gap: age 42 \(line 42\) follows age 39"),
        (plain(ages=range(0, 100, 5)), "gap.*abridged"),
        (plain(ages=[*range(60), *range(59, 100)]), r"age 59 \(line 62\) repeats"),
        (changed(50, ""), "missing at age 50"),
        (changed(50, "n/a"), "missing at age 50"),
        (changed(110, "high"), 'age 110 .* is "high", not a number'),
        (changed(0, "#DIV/0!"), 'age 0 .* is "#DIV/0!", not a number'),
        (changed(50, "-0.01"), "negative"),
        (plain("qx", lambda age: 100 * qx(age), range(40, 67)), "per cent"),
        (plain("qx", lambda age: 0.9**age, range(25, 75)), "fall with age"),
        (plain("5qx"), "within 5 years"),
        (plain("cumulative hazard", mx), "none of its columns"),
        (plain("monthly qx"), "none of its columns"),
        (changed(50, "1.5"), "1.5 at age 50"),
        (changed(50, "1.0"), "death is certain at age 50"),
        (changed(50, "1e999"), "cannot be right"),
        (changed(50, "99999", "lx", lx), "neither rise"),
        (plain("qx", lambda age: 100 * qx(age), range(30, 90)), "per cent"),
        (plain("qx", lambda age: 1000 * qx(age), range(10, 35)), "per mille"),
        (plain('"qx per 1,000"', qx), "per mille"),
        (plain("qx", lambda age: 1 - qx(age)), "fall with age"),
        (plain("qx", lambda age: f"{qx(age):f}".replace(".", ",")), "decimal commas"),
        (plain("ex", lambda age: 111 - age), "life expectancies"),
        (plain("Life expectancy", lambda age: 111 - age), "life expectancies"),
        (plain("dx", lambda age: 5), 'none of its columns \\("dx"\\)'),
        ("age;lx\n0;100000\n1;99.477\n", "mark for thousands"),
        ("age,qx\n60.5,0.01\n61.5,0.02\n", "whole ages"),
        ("age,qx\n", "whole ages"),
        ("<!DOCTYPE html><html><body>Log in</body></html>", "web page"),
        ("<?xml version='1.0'?><rates/>", "not the Society"),
        (made.xtbml(made.ULTIMATE)[:-50], "XML is damaged"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><XTbML>&b;</XTbML>', "entities"),
    ],
    ids=lambda value: value if len(value) < 60 else "file",
)
def test_a_refusal_names_the_file_and_the_cause(read, contents, cause):
    with pytest.raises(ValueError, match=f"^table.csv: .*{cause}"):
        read(contents)


@pytest.mark.parametrize(
    "options",
    [
        {"sex": "x"},
        {"sex": 1},
        {"year": 15},
        {"quantity": "ex"},
        {"quantity": "lx"},
        {"per": 0},
        {"part": 2},
        {"encoding": "runes"},
    ],
)
def test_a_bad_option_is_named(read, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read(plain(), **options)


def test_damaged_files_give_a_table_or_a_sentence_about_the_file(read):
    chance = random.Random(2)
    samples = [plain(), made.destatis(), made.ssa_web(True), made.soa_csv(made.ULTIMATE)]
    samples += [
        made.xtbml(made.ULTIMATE),
        made.hmd_life_table(starts=[0, 1, 5, 10], years=["2020"]),
    ]
    for _ in range(240):
        contents = chance.choice(samples)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(chance.choice([300, len(contents)]) + 1)
            junk = chance.choice(["", ",", ";", "\n", '"', "-", "+", "9", "\t", " ", "age", "0"])
            contents = contents[:at] + junk + contents[at + chance.choice([0, 1, 5, 60, 9999]) :]
        try:
            table = read(contents, sex="male", year=2020)
        except ValueError as error:
            assert str(error).startswith("table.csv"), contents
        else:
            assert 0 < table.life_expectancy(table.first_age) < float("inf")
