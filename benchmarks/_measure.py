"""CPU time and peak memory, for the benchmarks beside this file."""

import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def timed(compute: Callable[[], Result]) -> tuple[float, Result]:
    """CPU time of one call, and its result."""
    started = time.process_time()
    result = compute()
    return time.process_time() - started, result


def peak_megabytes(compute: Callable[[], object]) -> float:
    """Compute in this process, and return its peak memory; on Windows, of traced allocations."""
    if sys.platform == "win32":
        tracemalloc.start()
        compute()
        return tracemalloc.get_traced_memory()[1] / 1e6
    import resource

    compute()
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
