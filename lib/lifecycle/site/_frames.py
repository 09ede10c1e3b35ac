"""The scenes of an explorer that are drawn at build time, and the files that carry them.

The file ``start`` has the states with one control moved, and those of the prompts. Each stop of
each control has a file of the states that move it together with others. So one small file, fetched
while a control rests, answers for any second control. A file is a script, because a page opened
from a folder may load nothing else, and holds gzipped JSON, because a server may not compress.
"""

import gc
import gzip
import json
import time
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from itertools import combinations, product
from threading import Lock
from typing import NamedTuple

from lifecycle.explore._live import draw, load
from lifecycle.site._exhibit import Exhibit, State, beside, state_of
from lifecycle.site._prompts import defaults_of

FOLDER = "_frames"


class _Drawn(NamedTuple):
    scenes: dict[State, str]
    remarks: list[str]
    seconds: float


def _moves(shown: Exhibit, start: State) -> Iterator[State]:
    counts = [len(control.stops) for control in shown.controls.values()]
    for free in combinations(range(len(counts)), min(shown.depth, len(counts))):
        yield from product(
            *(range(n) if at in free else [start[at]] for at, n in enumerate(counts))
        )


def _draw(shown: Exhibit, states: list[State]) -> _Drawn:
    remarks: list[str] = []
    drawn, started = {}, time.process_time()
    with beside(shown.folder):
        first = shown.request(states[0])
        load(first["name"], first["program"])
        # Spares the collector, which frees each figure, a walk through all that is imported.
        gc.collect()
        gc.freeze()
        for state in states:
            scene = draw(request := shown.request(state))
            if "fault" in scene:
                remarks.insert(0, f"fails at {request['values']} with {scene['fault']}")
            if "why" in scene:
                remarks.append(f"is sent as a picture, because it has {scene['why']}")
            drawn[state] = json.dumps(scene, separators=(",", ":"))
    return _Drawn(drawn, remarks[:1], time.process_time() - started)


def _script(scenes: dict[State, str]) -> str:
    entries = (f'"{",".join(map(str, state))}":{scene}' for state, scene in scenes.items())
    packed = gzip.compress(f"{{{','.join(entries)}}}".encode(), 6, mtime=0)
    return f'document.currentScript.packed = "{b64encode(packed).decode()}";\n'


class Studio:
    """Hands states to the workers, so that an explorer which two pages show is drawn once."""

    def __init__(self, pool: Executor, workers: int) -> None:
        self._pool, self._workers, self._lock = pool, workers, Lock()
        self._jobs: dict[str, dict[State, Future[_Drawn]]] = defaultdict(dict)

    def draw(self, shown: Exhibit, states: set[State]) -> tuple[dict[State, str], str]:
        """The scene of each state, and a line for the build's log on what the new ones cost."""
        with self._lock:
            jobs = self._jobs[shown.code_key]
            new = sorted(states - jobs.keys())
            # Neighbours stay together, since they share what an explorer caches.
            size = len(new) // self._workers + 1
            own = []
            for at in range(0, len(new), size):
                own.append(self._pool.submit(_draw, shown, part := new[at : at + size]))
                jobs.update(dict.fromkeys(part, own[-1]))
        cost = f"{len(new)} frames in {sum(job.result().seconds for job in own):.1f} s of CPU"
        remarks = [remark for job in own for remark in job.result().remarks][:1]
        summary = "; it ".join([f"{shown.name}: {cost}", *remarks])
        return {state: jobs[state].result().scenes[state] for state in sorted(states)}, summary


def files_of(shown: Exhibit, studio: Studio) -> tuple[dict[str, str], str]:
    """Draw the frames. Return their files, and a line for the build's log."""
    start = state_of(defaults_of(shown.controls), shown.controls)
    drawn, summary = studio.draw(shown, {*_moves(shown, start), *shown.prompted})
    files: dict[str, dict[State, str]] = defaultdict(dict)
    for state, scene in drawn.items():
        moved = [f"{at}-{stop}" for at, stop in enumerate(state) if stop != start[at]]
        if len(moved) < 2 or state in shown.prompted:
            files["start"][state] = scene
        if len(moved) <= shown.depth and shown.depth > 1:
            for name in moved:
                files[name][state] = scene
    return {f"{shown.key}-{name}.js": _script(scenes) for name, scenes in files.items()}, summary
