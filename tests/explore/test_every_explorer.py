"""Every explorer of the book, over the ends of its controls and seeded combinations."""

import random
import re
import traceback

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from lifecycle.explore import all_explorers

every_explorer = pytest.mark.parametrize(
    "explorer", all_explorers(), ids=lambda explorer: explorer.name.rpartition(".")[2]
)


def draw_or_refuse(explorer, values):
    """The figure, or None if the library itself, not numpy or matplotlib, refused the values."""
    try:
        figure = explorer(**values)
    except ValueError as error:
        origin = traceback.extract_tb(error.__traceback__)[-1]
        assert origin.line.startswith("raise") and "site-packages" not in origin.filename, values
        view = explorer.view(**values)
        assert not view.svg and view.reading.endswith(".")
        return None
    assert figure.get_label().endswith("."), "give the figure a reading with set_label"
    assert not re.search(r"\b(nan|inf)\b", figure.get_label()), values
    return figure


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return bytes(canvas.buffer_rgba())


@every_explorer
def test_default_figure_has_labelled_axes_that_fit(explorer):
    figure = draw_or_refuse(explorer, {})
    assert any(axes.get_xlabel() for axes in figure.axes)
    assert any(axes.get_ylabel() for axes in figure.axes)
    drawn = figure.get_tightbbox(FigureCanvasAgg(figure).get_renderer())
    width, height = figure.get_size_inches()
    assert min(drawn.x0, drawn.y0, width - drawn.x1, height - drawn.y1) > -0.02


@every_explorer
def test_both_ends_of_every_control_work_and_look_different(explorer):
    for name, control in explorer.controls.items():
        ends = [draw_or_refuse(explorer, {name: control.stops[end]}) for end in (0, -1)]
        low, high = (figure and pixels(figure) for figure in ends)
        assert low != high, f"{name} changes nothing"


@every_explorer
def test_corners_and_seeded_combinations_draw_or_explain(explorer):
    chance = random.Random(1)
    stops = {name: control.stops for name, control in explorer.controls.items()}
    trials = [{name: values[end] for name, values in stops.items()} for end in (0, -1)]
    for _ in range(3):
        trials.append({name: values[chance.choice([0, -1])] for name, values in stops.items()})
        trials.append({name: chance.choice(values) for name, values in stops.items()})
    assert any([draw_or_refuse(explorer, values) for values in trials])  # noqa: C419 (run all)
