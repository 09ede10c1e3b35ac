"""Running a book's notebooks and drawing their explorers."""

import os
import shutil
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib

from lifecycle.replication import _SHARED_FOLDER
from lifecycle.site import _chapter, _execute, _frames
from lifecycle.site._cache import cached, library_digest
from lifecycle.site._exhibit import Exhibit
from lifecycle.site._folders import fill

# Each worker may hold a chapter's simulations, which take up to about a gigabyte.
MAX_WORKERS = 4


def _start_worker(ledgers: str) -> None:
    matplotlib.use("agg")
    os.environ[_SHARED_FOLDER] = ledgers


@dataclass
class Book:
    """The notebooks of one build, keyed by Sphinx's document name."""

    source: Path
    solutions: bool
    pyodide: Path | None
    chapters: dict[str, _chapter.Chapter] = field(default_factory=dict)
    _drawing: dict[str, Future[dict[str, str]]] = field(default_factory=dict)
    _summaries: list[str] = field(default_factory=list)
    _held: ExitStack = field(default_factory=ExitStack)

    def run(self, documents: Iterable[str], root: str, report: Callable[[str], None]) -> None:
        """Run the notebooks, several at a time. Frames go on being drawn while Sphinx works."""
        cache = self.source / "_build" / "cache"
        for stale in cache.glob("*"):
            if stale.name != library_digest():
                shutil.rmtree(stale)
        for name, value in _execute.ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        ledgers = self._held.enter_context(TemporaryDirectory())
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
        workers = min(cores, MAX_WORKERS)
        pool = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker, (ledgers,))
        packers = ThreadPoolExecutor(2 * workers)
        for each in (packers, pool):
            self._held.callback(each.shutdown, cancel_futures=True)
        studio = _frames.Studio(pool, workers)

        def draw(shown: Exhibit) -> dict[str, str]:
            files, summary = _frames.files_of(shown, studio)
            self._summaries.append(summary)
            return files

        def frames(shown: Exhibit) -> dict[str, str]:
            return dict(cached(cache, f"frames {shown.key}", lambda: draw(shown)))

        running = {}
        # The replication appendix gathers the ledgers that the chapters have computed.
        for name in sorted(documents, key=lambda name: "appendices" in name.split("/")):
            path = self.source / f"{name}.ipynb"
            master = self.source / "exercises" / path.name
            arguments = path, master, cache, self.solutions, name == root
            running[pool.submit(_chapter.run_chapter, *arguments)] = name
        for done in as_completed(running):
            chapter = self.chapters[running[done]] = done.result()
            report(f"ready: {running[done]}")
            for shown in chapter.explorers.values():
                if shown.key not in self._drawing:
                    self._drawing[shown.key] = packers.submit(frames, shown)

    def page(self, document: str) -> str:
        """The notebook that Sphinx reads in place of the stored one."""
        return _chapter.page(self.chapters[document], "../" * document.count("/"))

    def write_frames(self, site: Path) -> list[str]:
        """Wait for the frames and add them to the built pages. Say what the new ones cost."""
        files = [job.result() for job in self._drawing.values()]
        fill(site / _frames.FOLDER, {name: text for each in files for name, text in each.items()})
        return sorted(self._summaries)

    def close(self) -> None:
        """Stop the workers, whether or not they are done."""
        self._held.close()
