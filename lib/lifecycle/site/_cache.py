"""Results of slow build steps, stored under a digest of everything that they depend on."""

import hashlib
import json
import os
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[1]


def digest(*parts: str | bytes) -> str:
    """A short fingerprint of some texts."""
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return total.hexdigest()[:20]


def package_files() -> dict[str, bytes]:
    """The library's files, by their path inside a wheel."""
    return {
        path.relative_to(PACKAGE.parent).as_posix(): path.read_bytes()
        for path in sorted(PACKAGE.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }


@cache
def library_digest() -> str:
    """Changes whenever a number or a figure could: with the library or what it computes with."""
    files = [
        digest(name, content)
        for name, content in package_files().items()
        if not name.startswith("lifecycle/site/")
    ]
    return digest(*files, *map(version, ("numpy", "scipy", "matplotlib")))


def cached(folder: Path, key: str, compute: Callable[[], Any]) -> Any:
    """What ``compute`` returns, as JSON, computed only if this key is new to this library."""
    path = folder / library_digest() / f"{digest(key)}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        # An interrupted build must not leave half a result under the real name.
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(compute()), encoding="utf-8")
        partial.replace(path)
    return json.loads(path.read_text(encoding="utf-8"))
