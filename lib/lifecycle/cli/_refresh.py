"""``lifecycle refresh``."""

import argparse
from pathlib import Path

from lifecycle.site._execute import refresh


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        default=[Path("book"), Path("exercises")],
        help="notebooks or folders (default: book and exercises)",
    )


def run(arguments: argparse.Namespace) -> int:
    for given in arguments.paths:
        for path in sorted(given.rglob("*.ipynb")) if given.is_dir() else [given]:
            if ".ipynb_checkpoints" not in path.parts:
                print(f"{path}: {'changed' if refresh(path) else 'unchanged'}", flush=True)
    return 0
