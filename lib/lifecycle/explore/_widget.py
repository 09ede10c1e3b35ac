"""An explorer as ipywidgets."""

from html import escape
from typing import TYPE_CHECKING

import ipywidgets

from lifecycle.explore._controls import Choice, Control
from lifecycle.explore._display import figure_html

if TYPE_CHECKING:
    from lifecycle.explore._explorer import Explorer, View


def _input(control: Control) -> ipywidgets.ValueWidget:
    look = {
        "style": {"description_width": "19em"},
        "layout": {"width": "100%", "max_width": "42em"},
    }
    if isinstance(control, Choice):
        return ipywidgets.Dropdown(options=control.options, description=control.label, **look)
    shown = (f"{stop * control.scale:.6f}".rstrip("0") for stop in control.stops)
    decimals = max(len(text.partition(".")[2]) for text in shown)
    return ipywidgets.FloatSlider(
        value=control.default * control.scale,
        min=control.low * control.scale,
        max=control.high * control.scale,
        step=control.step * control.scale,
        description=f"{control.label} ({control.unit})" if control.unit else control.label,
        readout_format=f",.{decimals}f",
        continuous_update=False,
        **look,
    )


def widget(explorer: "Explorer", first: "View") -> ipywidgets.VBox:
    """The title, one input per control, and the figure, which starts as ``first``."""
    inputs = {name: _input(control) for name, control in explorer.controls.items()}
    picture = ipywidgets.HTML()

    def present(view: "View") -> None:
        caption = f"{view.reading} {explorer.note}".strip()
        picture.value = figure_html(view.svg, caption, explorer.alt)

    def redraw(_: object) -> None:
        values = {
            name: inputs[name].value
            if isinstance(control, Choice)
            else inputs[name].value / control.scale
            for name, control in explorer.controls.items()
        }
        present(explorer.view(**values))

    present(first)
    for field in inputs.values():
        field.observe(redraw, "value")
    title = ipywidgets.HTML(f"<strong>{escape(explorer.title)}</strong>")
    return ipywidgets.VBox([title, *inputs.values(), picture])
