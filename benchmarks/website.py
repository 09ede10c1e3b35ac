"""Build times, page weights and the speed of sliders. Needs git, Chromium and a Pyodide folder.

    python benchmarks/website.py PYODIDE_FOLDER [WORK_FOLDER]

The library and the book are copied and built cold. The release's first chapter is built beside
them, and both sites' sliders are moved in one browser. A WORK_FOLDER is kept, and if it already
holds the builds, only the browser's figures are measured again.
"""

import gzip
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Locator, sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from built_site import CHAPTERS, ROOT, Reader, ShownExplorer, launch
from lifecycle.site._build import site_folder
from lifecycle.site._course import copy_course
from lifecycle.site._serve import server

RELEASE = "1d069fa"
FIRST = "book/certainty/human-capital"

# Milliseconds from an input event, at the start of a display frame, to the end of the first
# frame that has the answer. With `painted` false the clock stops when the answer is laid out.
MOVE = """async (input, [value, painted]) => {
    const explorer = input.closest(".lc-explorer");
    const done = () => ["shown", "empty"].includes(explorer.dataset.state);
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    input.value = value;
    for (const name of ["input", "change"]) input.dispatchEvent(new Event(name));
    if (!done()) {
        await new Promise(go => new MutationObserver(() => done() && go())
            .observe(explorer, {attributeFilter: ["data-state"]}));
        if (painted) await new Promise(requestAnimationFrame);
    }
    explorer.getBoundingClientRect();
    if (painted) await new Promise(go => {
        const {port1, port2} = new MessageChannel();
        port1.onmessage = go;
        port2.postMessage(0);
    });
    return performance.now() - start;
}"""


def build(course: Path, pyodide: str, *, check: bool = True) -> str:
    """Build a course with the library in its own folder, and say how long that took."""
    start, before = time.perf_counter(), sum(os.times()[2:4])
    command = [sys.executable, "-m", "lifecycle", "build", str(course), "--pyodide", pyodide]
    with (course.parent / f"{course.name}.log").open("a") as log:
        own = {**os.environ, "PYTHONPATH": str(course / "lib")}
        subprocess.run(command, env=own, check=check, stdout=log, stderr=log)
    return f"{time.perf_counter() - start:.0f} s, {sum(os.times()[2:4]) - before:.0f} s of CPU"


def build_today(course: Path, pyodide: str) -> None:
    copy_course(course)
    shutil.copytree(ROOT / "lib", course / "lib")
    print(f"cold build: {build(course, pyodide)} (target 300 s)", flush=True)
    log = (course.parent / f"{course.name}.log").read_text(encoding="utf-8")
    costs = [line.split() for line in log.splitlines() if " frames in " in line]
    frames, seconds = (sum(float(words[at]) for words in costs) for at in (1, 4))
    names = {words[0] for words in costs}
    print(f"  of which {frames:,.0f} frames of {len(names)} explorers: {seconds:.0f} s of CPU")
    module, function, _ = max(costs, key=lambda words: float(words[4]))[0].split(":")
    path = course.joinpath("lib", *module.split(".")).with_suffix(".py")
    above, name, below = path.read_text(encoding="utf-8").partition(f"def {function}(")
    path.write_text(above + name + below.replace(":\n", ":  # Edited.\n", 1), encoding="utf-8")
    print(f"rebuild after editing the slowest, {function}: {build(course, pyodide)} (target 60 s)")


def build_release(course: Path, pyodide: str) -> None:
    archive = course.with_suffix(".tar")
    subprocess.run(["git", "archive", RELEASE, "-o", archive], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, course)
    installed = course / "lib" / "lifecycle_companion-0.1.0.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text("Name: lifecycle-companion\nVersion: 0.1.0\n")
    (installed / "RECORD").write_text(f"{installed.name}/METADATA,,\n")
    (course / "_toc.yml").write_text(
        f"format: jb-book\nroot: book/index\nchapters: [file: {FIRST}]"
    )
    # Links to the chapters that are left out are warnings, which fail the build once it is done.
    build(course, pyodide, check=False)


@contextmanager
def visit(browser: Browser, course: Path) -> Iterator[Reader]:
    with server(site_folder(course), 0) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        with Reader(browser, f"http://127.0.0.1:{running.server_port}/") as reader:
            yield reader
        running.shutdown()


def fetched(reader: Reader, course: Path) -> list[bytes]:
    """The files that were asked for since the last call."""
    reader.page.wait_for_timeout(400)
    paths = {urlsplit(url).path[1:] for url in reader.requests if url.startswith("http")}
    reader.requests.clear()
    return [(site_folder(course) / path).read_bytes() for path in paths]


def two_moves(explorer: ShownExplorer) -> list[float]:
    """Move the first control by one stop, rest, and sweep the last slider."""
    name, slider = list(explorer.sliders.items())[-1]
    explorer.nudge(next(iter(explorer.declared.controls)))
    explorer.state()
    explorer.element.page.wait_for_timeout(400)
    values = [f"{stop * slider.scale:.10g}" for stop in slider.stops]
    return [explorer.input(name).evaluate(MOVE, [value, True]) for value in values]


def measure_frames(browser: Browser, course: Path) -> None:
    pages, touches, moves = {}, {}, {}
    with visit(browser, course) as reader:
        for chapter in ["book/index", *CHAPTERS]:
            explorers = reader.open(chapter)
            pages[chapter] = sum(len(gzip.compress(file, 6)) for file in fetched(reader, course))
            for explorer in explorers:
                moves[explorer.declared.title] = statistics.median(two_moves(explorer))
                touches[explorer.declared.title] = sum(map(len, fetched(reader, course)))
    for what, found, unit, size, target in [
        ("a page before any click, gzipped", pages, "KB", 1e3, 1500),
        ("touching an explorer and moving two controls", touches, "KB", 1e3, 500),
        ("a precomputed move, painted", moves, "ms", 1, 17),
    ]:
        worst = max(found, key=found.get)
        print(
            f"{what}: median {statistics.median(found.values()) / size:.0f} {unit}, "
            f"worst {found[worst] / size:.0f} in {worst} (target {target})"
        )


def typed(box: Locator, step: int) -> float:
    """Type a value that lies between stops, so that Python must answer."""
    low, high = (float(box.get_attribute(end)) for end in ("min", "max"))
    box.page.wait_for_timeout(100)
    return box.evaluate(MOVE, [f"{low + (high - low) * step / 23:.6g}", False])


def measure_live(browser: Browser, courses: list[Path]) -> None:
    with visit(browser, courses[0]) as old, visit(browser, courses[1]) as new:
        for reader in (old, new):
            reader.page.goto(f"{reader.address}{FIRST}.html")
        new.page.evaluate("LifecyclePython.start()")
        new.page.wait_for_function("LifecyclePython.state() === 'ready'")
        for at in range(old.page.locator(".lc-explorer").count()):
            shown = [reader.page.locator(".lc-explorer").nth(at) for reader in (old, new)]
            boxes = [each.locator("[type=number]").first for each in shown]
            for box in boxes:
                box.scroll_into_view_if_needed()
            # The sites take turns, so that a busy machine slows both. The first turns warm up.
            turns = [[typed(box, step) for box in boxes] for step in range(1, 23)][5:]
            before, now = (statistics.median(times) for times in zip(*turns, strict=True))
            title = shown[1].locator(".lc-title").text_content()
            print(f"a live move of {title}: {now:.0f} ms, and {before:.0f} at {RELEASE}: ", end="")
            print(f"{before / now:.1f} times faster (target 3)")


def main(pyodide: str, work: str = "") -> None:
    with tempfile.TemporaryDirectory() as scratch:
        release, today = (Path(work or scratch).resolve() / name for name in ("release", "today"))
        for course, make in ((today, build_today), (release, build_release)):
            if not course.exists():
                make(course, str(Path(pyodide).resolve()))
        with sync_playwright() as playwright:
            browser = launch(playwright)
            measure_live(browser, [release, today])
            measure_frames(browser, today)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
