"""Build times, page weights and slider latency. Needs Chromium and a Pyodide folder.

    python benchmarks/website.py PYODIDE_FOLDER

The book is copied to a temporary folder and built there, so the first build is cold.
"""

import gzip
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from built_site import CHAPTERS, Reader, ShownExplorer, launch
from lifecycle.site._build import copy_course, site_folder
from lifecycle.site._serve import server

# Milliseconds from a slider's input event to the first animation frame with the answer on show.
MOVE = """(input, value) => new Promise(done => {
    const explorer = input.closest(".lc-explorer"), start = performance.now();
    input.value = value;
    input.dispatchEvent(new Event("input"));
    const look = () => ["shown", "empty"].includes(explorer.dataset.state)
        ? done(performance.now() - start) : requestAnimationFrame(look);
    requestAnimationFrame(look);
})"""


def build_seconds(course: Path, pyodide: str) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "lifecycle", "build", str(course), "--pyodide", pyodide]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def rebuild_seconds(course: Path, pyodide: str, chapter: str, kind: str) -> float:
    path = course / f"{chapter}.ipynb"
    notebook = nbformat.read(path, 4)
    cell = next(cell for cell in notebook.cells if cell.cell_type == kind)
    cell.source = cell.source + "\n\nEdited." if kind == "markdown" else "pass\n" + cell.source
    nbformat.write(notebook, path)
    return build_seconds(course, pyodide)


def sweep(explorer: ShownExplorer, name: str) -> list[float]:
    slider = explorer.sliders[name]
    values = [f"{stop * slider.scale:.10g}" for stop in slider.stops if stop != slider.default]
    return [explorer.input(name).evaluate(MOVE, value) for value in values]


def measure_chapter(reader: Reader, site: Path, chapter: str) -> None:
    explorers = reader.open(chapter)
    for explorer in explorers:
        explorer.element.scroll_into_view_if_needed()
    reader.page.wait_for_load_state("networkidle")
    files = {site / urlsplit(url).path[1:] for url in reader.requests if url.startswith("http")}
    weight = sum(len(gzip.compress(file.read_bytes())) for file in files)
    print(f"{chapter}: {weight / 1e6:.2f} MB compressed before any click (target 1.5)")
    for explorer in explorers:
        frames = []
        for name in explorer.sliders:
            frames += sweep(explorer, name)
            explorer.part(".lc-reset").click()
        first, *_, last = explorer.sliders
        explorer.nudge(last)
        started = time.perf_counter()
        explorer.nudge(first)
        explorer.settled()
        waited = time.perf_counter() - started
        live = sweep(explorer, first)
        print(f"  {explorer.declared.title}: first live figure after {waited:.1f} s")
        for route, times, target in [("frames", frames, "100"), ("live", live, "300 or 3,000")]:
            typical, worst = statistics.median(times), max(times)
            print(f"    {route}: median {typical:.0f} ms, worst {worst:.0f} (target {target})")


def main(pyodide: str) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        course = Path(scratch)
        copy_course(course)
        print(f"cold build: {build_seconds(course, pyodide):.0f} s (target 360)", flush=True)
        slowest = next(chapter for chapter in CHAPTERS if "insurance" in chapter)
        for chapter, kind in [(slowest, "markdown"), (CHAPTERS[0], "code"), (slowest, "code")]:
            seconds = rebuild_seconds(course, pyodide, chapter, kind)
            print(f"rebuild after editing {kind} in {chapter}: {seconds:.0f} s (target 45)")
        browser = launch(playwright)
        with server(site_folder(course), 0) as running:
            threading.Thread(target=running.serve_forever, daemon=True).start()
            for chapter in CHAPTERS:
                with Reader(browser, f"http://127.0.0.1:{running.server_port}/") as reader:
                    measure_chapter(reader, site_folder(course), chapter)
            running.shutdown()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
