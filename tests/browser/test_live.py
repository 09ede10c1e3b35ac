"""Explorers running the real library in Pyodide."""

import inspect
import json

import pytest

from built_site import CHAPTERS
from lifecycle.explore import all_explorers
from lifecycle.site import _pyodide, _wheels

pytestmark = pytest.mark.browser

RUN_PYTHON = """async ([indexURL, packages, code]) => {
    const pyodide = await loadPyodide({indexURL, packages});
    return pyodide.runPython(code);
}"""
DRAW = """([name, values]) => new Promise(answer => LifecyclePython.draw(name, values, answer))"""


def plotted_numbers(explorers):
    """Up to nine points of every curve and bar of each explorer's default figure."""
    import numpy as np

    def sample(values):
        values = np.nan_to_num(np.asarray(values, dtype=float).ravel(), posinf=0, neginf=0)
        return values[:: len(values) // 8 + 1].tolist()

    return {
        explorer.name: [
            number
            for axes in explorer().axes
            for values in [line.get_xydata()[:, 1] for line in axes.lines]
            + [bars.datavalues for bars in axes.containers if hasattr(bars, "datavalues")]
            for number in sample(values)
        ]
        for explorer in explorers
    }


def optimises(explorer):
    """An iterative optimiser stops at a slightly different point on other hardware."""
    return explorer.name.partition(":")[0].endswith(("stochastic_programme", "_and_health"))


def test_a_combination_is_computed_live_and_stale_answers_are_dropped(live_reader):
    explorer = live_reader.open(CHAPTERS[0])[0]
    first, second, *_ = explorer.sliders
    default = explorer.settled()
    values = {name: explorer.nudge(name) for name in (first, second)}
    assert explorer.part("progress").is_visible() and not explorer.part("img").is_visible()
    picture, reading = explorer.settled()
    assert picture.startswith("data:") and reading == explorer.declared.view(**values).reading

    slider = explorer.sliders[first]
    values[first] = slider.default + slider.step / 4
    explorer.box(first).fill(f"{values[first] * slider.scale:.10g}")
    explorer.box(first).press("Enter")
    assert explorer.settled()[1] == explorer.declared.view(**values).reading

    # Reset in the same instant as a move, so that the move's answer must come too late.
    explorer.input(second).evaluate(
        """input => {
            input.value = input.max;
            input.dispatchEvent(new Event("input"));
            input.closest(".lc-explorer").querySelector(".lc-reset").click();
        }"""
    )
    live_reader.page.evaluate(DRAW, [explorer.declared.name, {}])
    live_reader.page.wait_for_timeout(300)
    assert explorer.settled() == default

    for other in all_explorers():
        values = {name: control.stops[1] for name, control in other.controls.items()}
        view, desktop = live_reader.page.evaluate(DRAW, [other.name, values]), other.view(**values)
        assert bool(view["svg"]) == bool(desktop.svg), other.name
        assert optimises(other) or view["reading"] == desktop.reading
    assert (live_reader.errors, live_reader.outside) == ([], [])


def test_every_explorer_plots_the_same_numbers_under_pyodide(live_reader):
    live_reader.open("book/index")
    live_reader.page.add_script_tag(url=f"{_pyodide.CDN}pyodide.js")
    packages = [*_pyodide.FOR_EXPLORERS, f"{live_reader.address}wheels/{_wheels.LIBRARY}"]
    code = (
        "import json\nfrom lifecycle.explore import all_explorers\n"
        f"{inspect.getsource(plotted_numbers)}\njson.dumps(plotted_numbers(all_explorers()))"
    )
    found = json.loads(live_reader.page.evaluate(RUN_PYTHON, [_pyodide.CDN, packages, code]))
    desktop = plotted_numbers(all_explorers())
    for explorer in all_explorers():
        expected = desktop[explorer.name]
        assert expected, explorer.name
        tolerance = (0.02 if optimises(explorer) else 1e-7) * max(map(abs, expected))
        assert found[explorer.name] == pytest.approx(expected, abs=tolerance), explorer.name
