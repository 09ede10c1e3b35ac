"""Explorers before Python is loaded, and when it cannot be."""

import pytest

from built_site import CHAPTERS, SITE

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_every_control_changes_the_figure_from_a_file_with_no_network(reader, chapter):
    reader.context.set_offline(True)
    for explorer in reader.open(chapter, address=f"{SITE.as_uri()}/"):
        default, _ = explorer.settled()
        for name, control in explorer.declared.controls.items():
            assert explorer.element.get_by_label(control.label).count()
            value = explorer.nudge(name)
            picture, reading = explorer.settled()
            assert reading == explorer.declared.view(**{name: value}).reading
            if picture and picture.endswith(default.rpartition("/")[2]):
                # A limit that does not bind one stop away must bind at an end.
                explorer.input(name).press("Home" if value > control.default else "End")
                picture, _ = explorer.settled()
            assert picture != default, name
            explorer.part(".lc-reset").click()
            assert explorer.settled()[0] == default
    assert (reader.errors, reader.outside) == ([], [])


def test_frames_load_only_when_a_control_is_reached_for(reader):
    explorers = reader.open(CHAPTERS[0])
    assert len([url for url in reader.requests if "_frames" in url]) <= len(explorers)


@pytest.mark.parametrize("blocked", ["pyodide.js", "pyodide.asm.wasm", "numpy*", "lifecycle*.whl*"])
def test_a_runtime_that_cannot_load_leaves_a_sentence_and_working_frames(live_reader, blocked):
    live_reader.context.route(f"**/{blocked}", lambda route: route.abort())
    explorer = live_reader.open(CHAPTERS[0])[0]
    first, second, *_ = explorer.sliders
    untouched = explorer.box(first).input_value()
    explorer.nudge(first)
    value = explorer.nudge(second)
    assert explorer.settled()[1] == explorer.declared.view(**{second: value}).reading
    assert explorer.box(first).input_value() == untouched
    assert "could not be loaded" in explorer.part(".lc-mode").text_content()
    value = explorer.nudge(first)
    assert explorer.settled()[1] == explorer.declared.view(**{first: value}).reading


def test_a_link_restores_the_values(reader):
    explorer = reader.open(CHAPTERS[0])[0]
    name = next(iter(explorer.sliders))
    explorer.nudge(name)
    shown, typed = explorer.settled(), explorer.box(name).input_value()
    reader.page.goto(explorer.part(".lc-link").get_attribute("href"))
    assert (explorer.settled(), explorer.box(name).input_value()) == (shown, typed)


def test_a_link_that_needs_python_asks_before_loading_it(reader):
    explorer = reader.open(CHAPTERS[0])[0]
    prefix = explorer.element.get_attribute("id").removeprefix("lc-")
    values = [f"{prefix}.{name}={s.high * s.scale:g}" for name, s in explorer.sliders.items()]
    reader.open(CHAPTERS[0], "?" + "&".join(values))
    assert explorer.part(".lc-compute").is_visible() and not explorer.part("img").is_visible()
    assert not [url for url in reader.requests if "worker" in url]


@pytest.mark.parametrize("text", ["1e99", "NaN", "", "0x10", "<img src=x onerror=alert(1)>"])
def test_a_bad_value_in_a_link_is_ignored_and_said_to_be(reader, text):
    explorer = reader.open(CHAPTERS[0])[0]
    default, name = explorer.settled(), next(iter(explorer.sliders))
    prefix = explorer.element.get_attribute("id").removeprefix("lc-")
    reader.open(CHAPTERS[0], f"?{prefix}.{name}={text}")
    assert explorer.settled() == default
    assert "must be a" in explorer.part(".lc-notice").text_content()
    assert reader.errors == []
