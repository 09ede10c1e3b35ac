"""Results of slow build steps, stored under a digest of everything that they depend on."""

import hashlib
import json
import re
from collections.abc import Callable, Container
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any
from uuid import uuid4

PACKAGE = Path(__file__).resolve().parents[1]
_CHAPTER = re.compile(r"lifecycle/chapters/.*\.py")
_STORING = re.compile(r"lifecycle/site/_(chapter|execute|frames|outputs|source|watch)\.py")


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
def _digests() -> dict[str, str]:
    """One for each file that a number, a figure or a stored result can depend on."""
    return {
        name: digest(content)
        for name, content in package_files().items()
        if not name.startswith(("lifecycle/site/", "lifecycle/cli/")) or _STORING.fullmatch(name)
    }


def _module(file: str) -> str:
    return file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def chapter_digests() -> dict[str, str]:
    """One for each module of `lifecycle.chapters`. A result depends on those that it imports."""
    return {_module(name): each for name, each in _digests().items() if _CHAPTER.fullmatch(name)}


def digests_of(modules: Container[str]) -> dict[str, str]:
    """The `chapter_digests` of these modules. Any other name is passed over."""
    return {name: each for name, each in chapter_digests().items() if name in modules}


@cache
def library_digest() -> str:
    """Changes with the rest of the library and with what it computes with, as any result may."""
    files = [name + each for name, each in _digests().items() if not _CHAPTER.fullmatch(name)]
    return digest(*files, *map(version, ("numpy", "scipy", "matplotlib")))


def cached(
    folder: Path,
    key: str,
    compute: Callable[[], Any],
    still_holds: Callable[[Any], bool] = lambda _: True,
) -> Any:
    """What ``compute`` returns, as JSON, computed only if this key is new to this library."""
    path = folder / library_digest() / f"{digest(key)}.json"
    if path.exists() and still_holds(stored := json.loads(path.read_text(encoding="utf-8"))):
        return stored
    path.parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps(compute())
    # An interrupted build must not leave half a result under the real name.
    partial = path.with_suffix(f".{uuid4().hex}")
    partial.write_text(text, encoding="utf-8")
    partial.replace(path)
    return json.loads(text)
