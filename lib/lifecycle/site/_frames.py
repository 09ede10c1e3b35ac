"""An explorer on the static site: frames drawn at build time, and the HTML that shows them."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

from lifecycle.explore._controls import Choice, Control
from lifecycle.explore._explorer import Explorer, find
from lifecycle.site._cache import cached, digest

FOLDER = "_frames"
# For each control, the SVG and the reading at each of its stops, the others being at default.
Frames = dict[str, list[list[str]]]


def _compact(svg: str) -> str:
    return re.sub(r"\s*\n\s*", " ", re.sub(r"<!--.*?-->", "", svg, flags=re.DOTALL))


def _draw(explorer: Explorer) -> Frames:
    default = explorer.view()
    if not default.svg:
        raise ValueError(f"{explorer.name} cannot draw its defaults: {default.reading}")
    frames: Frames = {}
    for name, control in explorer.controls.items():
        views = (
            default if stop == control.default else explorer.view(**{name: stop})
            for stop in control.stops
        )
        frames[name] = [[_compact(view.svg), view.reading] for view in views]
    return frames


def frames_of(name: str, cache: Path) -> Frames:
    """Draw an explorer's frames, or fetch them from the cache."""
    return cached(cache, f"frames {name}", lambda: _draw(find(name)))


def file_name(svg: str) -> str:
    """Named by content, so that a browser never shows a frame of an earlier build."""
    return f"{digest(svg)}.svg" if svg else ""


def _control_html(identity: str, control: Control) -> str:
    if isinstance(control, Choice):
        options = "".join(f"<option>{escape(option)}</option>" for option in control.options)
        return (
            f'<label for="{identity}">{escape(control.label)}</label>'
            f'<select id="{identity}" autocomplete="off">{options}</select>'
        )
    low, high, step, value = (
        f"{number * control.scale:.10g}"
        for number in (control.low, control.high, control.step, control.default)
    )
    label = escape(control.label)
    unit = f' <span class="lc-unit">({escape(control.unit)})</span>' if control.unit else ""
    shared = f'min="{low}" max="{high}" value="{value}" autocomplete="off"'
    return (
        f'<label for="{identity}">{label}{unit}</label>'
        f'<input type="range" id="{identity}" step="{step}" {shared}>'
        f'<input type="number" aria-label="{label}, exact value" '
        f'step="{1 if control.whole else "any"}" {shared}>'
    )


def _description(control: Control, frames: list[list[str]]) -> dict[str, Any]:
    shown = {"frames": [{"file": file_name(svg), "reading": text} for svg, text in frames]}
    common = {"label": control.label, "stops": control.stops, "default": control.default, **shown}
    if isinstance(control, Choice):
        return common
    return {**common, "scale": control.scale, "unit": control.unit, "whole": control.whole}


def explorer_html(name: str, frames: Frames, root: str) -> str:
    """The explorer at its defaults; explorer.js makes it move. ``root`` leads to the site's top."""
    explorer = find(name)
    slug = explorer.draw.__name__.replace("_", "-")
    controls = explorer.controls
    description = {
        "name": name,
        "folder": f"{root}{FOLDER}/",
        "controls": {key: _description(control, frames[key]) for key, control in controls.items()},
    }
    rows = "".join(
        f'<div class="lc-control" data-name="{key}">{_control_html(f"{slug}-{key}", control)}</div>'
        for key, control in controls.items()
    )
    key, first = next(iter(controls.items()))
    svg, reading = frames[key][list(first.stops).index(first.default)]
    width, height = re.findall(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg)[0]
    note = f'<p class="lc-note">{escape(explorer.note)}</p>' if explorer.note else ""
    return (
        f'<div class="lc-explorer tex2jax_ignore mathjax_ignore" id="lc-{slug}" role="group" '
        f'aria-labelledby="{slug}-title" data-explorer="{escape(json.dumps(description))}">'
        f'<p class="lc-title" id="{slug}-title">{escape(explorer.title)}</p>{rows}'
        f'<div class="lc-stage" style="aspect-ratio:{width}/{height}">'
        f'<img src="{root}{FOLDER}/{file_name(svg)}" alt="{escape(explorer.alt)}" loading="lazy">'
        '<div class="lc-wait"><p role="status"></p><progress aria-label="Loading Python" hidden>'
        '</progress><button type="button" class="lc-compute" hidden>Compute these values</button>'
        f'</div></div><p class="lc-reading" aria-live="polite">{escape(reading)}</p>{note}'
        '<p class="lc-notice" role="status"></p><div class="lc-actions">'
        '<button type="button" class="lc-reset">Reset</button>'
        '<a class="lc-link" href="">Link to these values</a>'
        '<button type="button" class="lc-retry" hidden>Try loading Python again</button></div>'
        '<p class="lc-note lc-mode"></p></div>'
    )
