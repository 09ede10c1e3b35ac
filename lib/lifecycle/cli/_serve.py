"""``lifecycle serve``."""

import argparse
from pathlib import Path

from lifecycle.site._build import site_folder
from lifecycle.site._serve import server


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("course", nargs="?", type=Path, default=Path(), help="default: this folder")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")


def run(arguments: argparse.Namespace) -> int:
    site = site_folder(arguments.course)
    if not (site / "index.html").is_file():
        raise ValueError(f"{site} holds no site; run `lifecycle build` first")
    with server(site, arguments.port) as running:
        print(f"The book is at http://localhost:{running.server_port}/ (Ctrl+C stops)", flush=True)
        running.serve_forever()
    return 0
