"""``lifecycle init``."""

import argparse
from pathlib import Path

from lifecycle.site._build import copy_course


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="a new or empty folder")


def run(arguments: argparse.Namespace) -> int:
    copy_course(arguments.folder)
    print(f"Copied the book and its exercises to {arguments.folder}.")
    print("In that folder, run `lifecycle build` and then `lifecycle serve`.")
    return 0
