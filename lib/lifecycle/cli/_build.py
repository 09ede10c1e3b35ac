"""``lifecycle build``."""

import argparse
from pathlib import Path

from lifecycle.site._build import build
from lifecycle.site._pyodide import VERSION


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("course", nargs="?", type=Path, default=Path(), help="default: this folder")
    parser.add_argument(
        "--no-solutions",
        action="store_true",
        help="leave worked solutions out of pages, downloads and search",
    )
    parser.add_argument(
        "--pyodide",
        type=Path,
        metavar="FOLDER",
        help=f"host this copy of Pyodide {VERSION} with the site, in place of the CDN",
    )


def run(arguments: argparse.Namespace) -> int:
    solutions = not arguments.no_solutions
    return 0 if build(arguments.course, solutions=solutions, pyodide=arguments.pyodide) else 1
