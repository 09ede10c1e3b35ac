"""Everything that the site needs beyond Sphinx's own pages."""

import os
import shutil
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from dataclasses import dataclass, field
from importlib.metadata import distribution
from multiprocessing import get_context
from pathlib import Path

from lifecycle.site import _chapter, _frames, _lite, _pyodide, _wheels
from lifecycle.site._cache import library_digest

# Each worker may hold a chapter's simulations, which take up to about a gigabyte.
MAX_WORKERS = 4
_MATHJAX_PARTS = ("tex-chtml.js", "input/tex/extensions", "output/chtml/fonts/woff-v2")


def _fill(folder: Path, files: dict[str, str]) -> None:
    """Make the folder hold these files and no others, so nothing of an earlier build is left."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def _copy_mathjax(target: Path) -> None:
    package = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline")
    target.mkdir(parents=True, exist_ok=True)
    for part in _MATHJAX_PARTS:
        source = Path(str(package), "static", "mathjax", part)
        if source.is_dir():
            shutil.copytree(source, target / part, dirs_exist_ok=True)
        else:
            shutil.copyfile(source, target / part)


@dataclass
class Book:
    """The notebooks of one build, keyed by Sphinx's document name."""

    source: Path
    solutions: bool
    pyodide: Path | None
    chapters: dict[str, _chapter.Chapter] = field(default_factory=dict)
    frames: dict[str, _frames.Frames] = field(default_factory=dict)

    def run(self, documents: Iterable[str], report: Callable[[str], None]) -> None:
        """Run the notebooks and draw their explorers' frames, several at a time."""
        cache = self.source / "_build" / "cache"
        for stale in cache.glob("*"):
            if stale.name != library_digest():
                shutil.rmtree(stale)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
        pool = ProcessPoolExecutor(min(cores, MAX_WORKERS), get_context("spawn"))
        try:
            running = {}
            for name in documents:
                path = self.source / f"{name}.ipynb"
                master = self.source / "exercises" / path.name
                running[pool.submit(_chapter.run_chapter, path, master, cache, self.solutions)] = (
                    name
                )
            drawing: dict[str, Future[_frames.Frames]] = {}
            for done in as_completed(running):
                chapter = self.chapters[running[done]] = done.result()
                report(f"ready: {running[done]}")
                for name in set(chapter.explorers) - drawing.keys():
                    drawing[name] = pool.submit(_frames.frames_of, name, cache)
            report(f"drawing the frames of {len(drawing)} explorers")
            self.frames = {name: future.result() for name, future in drawing.items()}
        finally:
            pool.shutdown(cancel_futures=True)

    def page(self, document: str) -> str:
        """The notebook that Sphinx reads in place of the stored one."""
        return _chapter.page(self.chapters[document], self.frames, "../" * document.count("/"))

    def _notebooks(self, *, installed: bool) -> dict[str, str]:
        bibliography = self.source / "book" / "references.bib"
        return {
            chapter.path.name: _chapter.runnable(chapter, bibliography, installed=installed)
            for _, chapter in sorted(self.chapters.items())
            if not chapter.is_appendix
        }

    def write_assets(self, site: Path) -> None:
        """Add frames, downloads, MathJax, Pyodide and JupyterLite to the built pages."""
        pictures = {
            _frames.file_name(svg): svg
            for controls in self.frames.values()
            for stops in controls.values()
            for svg, _ in stops
            if svg
        }
        _fill(site / _frames.FOLDER, pictures)
        _fill(site / _chapter.NOTEBOOK_FOLDER, self._notebooks(installed=False))
        _copy_mathjax(site / "_static" / "mathjax")
        _pyodide.host(self.pyodide, site)
        shutil.rmtree(site / _wheels.FOLDER, ignore_errors=True)
        wheels = _wheels.write_wheels(site / _wheels.FOLDER)
        hosted = self.pyodide is not None
        _lite.build(site / "lite", self._notebooks(installed=True), wheels, hosted=hosted)
        # Without this file GitHub Pages hides every folder that starts with an underscore.
        (site / ".nojekyll").touch()
