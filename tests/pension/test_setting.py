"""The setting, its annuities, and the default mortality."""

import json
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

import lifecycle as lc
from lifecycle.pension._calibration import PARAMETER_FILE, calibrate
from lifecycle.pension._danish import load

BENCHMARK = "data/dk_fsa_benchmark_2022_women.csv"
GOMPERTZ = lc.GompertzMakeham(86.34, 9.5, 0.002)
AGES = np.arange(40, 101)
CLOSED_TABLE = lc.LifeTable.from_qx(AGES, np.append(1 - GOMPERTZ.survival(AGES[:-1], 1), 1))


def test_table_1_gives_the_printed_share_and_the_adjusted_rate():
    setting = lc.PensionSetting()
    assert setting.merton_share == pytest.approx(0.375, rel=1e-14)
    assert setting.adjusted_rate == pytest.approx(0.0328125, rel=1e-14)


def test_default_annuity_is_within_a_fifth_of_a_percent_of_the_interpolated_benchmark():
    assert lc.PensionSetting().annuity(0) == pytest.approx(14.98573, rel=0.002)


@pytest.mark.parametrize("law", [lc.danish_women(), GOMPERTZ, CLOSED_TABLE, lc.ConstantHazard(0.3)])
@pytest.mark.parametrize(("age", "horizon"), [(65, 45), (71.3, 52.5)])
def test_fairly_priced_annuity_is_the_ordinary_temporary_annuity(law, age, horizon):
    setting = lc.PensionSetting(mortality=law, age=age, horizon=horizon)
    t = np.append(np.linspace(0, horizon, 12)[:-1], [horizon - 1e-3, horizon])
    for rate in (None, -0.02, 0.6):
        used = setting.adjusted_rate if rate is None else rate
        expected = lc.annuity_factor(law, age + t, used, stop=horizon - t)
        np.testing.assert_allclose(setting.annuity(t, rate), expected, rtol=1e-9)


@pytest.mark.parametrize("gamma", [0.5, 1, 4])
def test_annuity_blends_her_hazard_with_the_insurers(gamma):
    priced = lc.GompertzMakeham(92, 10)
    setting = lc.PensionSetting(
        mortality=GOMPERTZ, pricing_mortality=priced, annuitized_share=0.8, risk_aversion=gamma
    )

    def discount(s):
        own, credited = GOMPERTZ.survival(70, s), priced.survival(70, s) ** 0.8
        return np.exp(-setting.adjusted_rate * s) * own ** (1 / gamma) * credited ** (1 - 1 / gamma)

    assert setting.annuity(5) == pytest.approx(quad(discount, 0, 40)[0], rel=1e-10)
    blend = GOMPERTZ.hazard(70) / gamma + (1 - 1 / gamma) * 0.8 * priced.hazard(70)
    assert setting.adjusted_hazard(5) == pytest.approx(blend)


def test_without_mortality_the_annuity_is_certain():
    setting = lc.PensionSetting(mortality=None, age=20)
    assert setting.annuity(5, rate=0) == pytest.approx(40, rel=1e-12)
    assert setting.annuity(5, rate=0.05) == pytest.approx(-np.expm1(-2) / 0.05, rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rate": 2}, "rate must be a fraction"),
        ({"wealth": 0}, "wealth must be"),
        ({"volatility": 20}, "volatility must be"),
        ({"volatility": 0.001}, "volatility of 0.001 is too low"),
        ({"risk_aversion": 0}, "risk_aversion must be"),
        ({"risk_aversion": float("nan")}, "risk_aversion must be"),
        ({"horizon": 100}, "horizon must be .* at most 85"),
        ({"age": 60}, "age must be at least 65"),
        ({"mortality": "danish"}, "mortality must be a mortality law"),
        ({"pricing_mortality": 0.01}, "pricing_mortality must be a mortality law"),
        ({"mortality": lc.GompertzMakeham(70, 1)}, "horizon must end nearer"),
        ({"annuitized_share": 50}, "annuitized_share must be"),
    ],
)
def test_a_bad_setting_is_refused_by_name(changes, message):
    with pytest.raises(ValueError, match=message):
        lc.PensionSetting(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rate": 0.04, "stock_return": 0.03}, "not the premium"),
        ({"volatility": 0.03}, "not a variance"),
        ({"impatience": 0.96}, "give impatience=0.0408"),
        ({"pricing_mortality": GOMPERTZ, "annuitized_share": 0}, "pricing_mortality has no effect"),
        ({"pricing_mortality": CLOSED_TABLE}, "pricing_mortality ends all lives"),
        ({"mortality": CLOSED_TABLE, "age": 101}, "nobody lives beyond it"),
    ],
)
def test_a_likely_slip_is_named_in_a_warning(changes, message):
    with pytest.warns(UserWarning, match=message):
        lc.PensionSetting(**changes)


def test_default_hazard_rises_to_110_and_then_stays_level():
    law = lc.danish_women()
    assert (np.diff(law.hazard(np.linspace(65, 110, 500))) > 0).all()
    assert law.hazard(150) == law.hazard(110)
    assert law.life_expectancy(120) == pytest.approx(1 / law.hazard(110))


def test_default_survival_integrates_the_default_hazard():
    law = lc.danish_women()
    for start, end in pairwise([65, 66.5, 100, 118, 130]):
        expected = quad(law.hazard, start, end, points=[110] if start < 110 < end else None)[0]
        assert law.cumulative_hazard(start, end - start) == pytest.approx(expected, rel=1e-10)


def test_calibration_remakes_the_shipped_file(shared):
    assert calibrate(shared / BENCHMARK) == json.loads(PARAMETER_FILE.read_text(encoding="utf-8"))


def test_default_hazard_is_within_two_and_a_half_percent_of_the_benchmark(shared):
    ages, intensities = np.loadtxt(shared / BENCHMARK, delimiter=",", skiprows=1).T
    np.testing.assert_allclose(lc.danish_women().hazard(ages), intensities, rtol=0.025)


def lines(separator=","):
    return [f"age{separator}mu"] + [f"{x}{separator}{GOMPERTZ.hazard(x)}" for x in range(60, 101)]


@pytest.mark.parametrize("text", ["\n".join(lines()), "\r\n".join(lines(";")).replace(".", ",")])
def test_calibration_recovers_a_known_law(tmp_path, text):
    (tmp_path / "in.csv").write_text(text, encoding="utf-8-sig")
    (tmp_path / "out.json").write_text(json.dumps(calibrate(tmp_path / "in.csv")))
    law = load(tmp_path / "out.json")
    assert law.survival(60.5, 30) == pytest.approx(GOMPERTZ.survival(60.5, 30), rel=1e-4)


@pytest.mark.parametrize("trial", range(8))
def test_calibration_to_a_random_law_gives_that_laws_annuities(tmp_path, trial):
    draw = np.random.default_rng(trial)
    law = lc.GompertzMakeham(draw.uniform(80, 95), draw.uniform(8, 12), draw.uniform(0, 0.003))
    ages = np.arange(draw.integers(40, 80), draw.integers(100, 111))
    rows = [f"{age},{law.hazard(age)}" for age in ages]
    (tmp_path / "in.csv").write_text("\n".join(["age,mu", *rows]))
    (tmp_path / "out.json").write_text(json.dumps(calibrate(tmp_path / "in.csv")))
    span = {"age": ages[0], "horizon": ages[-1] - ages[0]}
    fitted = lc.PensionSetting(mortality=load(tmp_path / "out.json"), **span)
    expected = lc.annuity_factor(law, ages[0], 0.03, stop=span["horizon"])
    assert fitted.annuity(0, 0.03) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (0, "age,qx", "must start with the columns age and mu"),
        (3, "62,n/a", "line 4: expected a number"),
        (3, "62,nan", "line 4: expected a number"),
        (3, "62,0", "line 4: mu must be"),
        (3, "62,12.5", "line 4: mu must be"),
        (3, "63,0.01", "ages must rise by one, got 63 after 61"),
        (3, "62.5,0.01", "age must be whole"),
        (3, "62,0.01,7", "got 3 cells"),
        (20, "79,0.5", "misses mu by .* at age 79"),
        (slice(5, None), [], "at least 20 ages, got 4"),
    ],
)
def test_calibration_names_the_fault_in_a_file(tmp_path, line, text, message):
    content = lines()
    content[line] = text
    (tmp_path / "in.csv").write_text("\n".join(content))
    with pytest.raises(ValueError, match=message):
        calibrate(tmp_path / "in.csv")


def test_parameters_of_another_version_are_refused(tmp_path):
    (tmp_path / "new.json").write_text('{"version": 2}')
    with pytest.raises(ValueError, match="must have version 1, got 2"):
        load(tmp_path / "new.json")


def test_dates_asked_one_at_a_time_and_again_give_what_an_array_gives():
    setting = lc.PensionSetting()
    dates = np.random.default_rng(3).uniform(0, setting.horizon, 2_500)
    for _ in range(2):
        assert [setting.annuity(t) for t in dates] == setting.annuity(dates).tolist()
