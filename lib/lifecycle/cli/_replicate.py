"""``lifecycle replicate``."""

import argparse
from collections import Counter

from lifecycle.replication import CHAPTERS, ledger


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "chapters", nargs="*", metavar="CHAPTER", help=f"default: all of {', '.join(CHAPTERS)}"
    )
    parser.add_argument("--differences", action="store_true", help="leave out what matches")


def run(arguments: argparse.Namespace) -> int:
    verdicts: Counter[str] = Counter()
    for chapter in arguments.chapters or CHAPTERS:
        entries = ledger(chapter)
        verdicts.update(entry.verdict for entry in entries)
        shown = entries.differences() if arguments.differences else entries
        if shown:
            print(f"== {chapter} ({CHAPTERS[chapter]})\n{shown!r}\n", flush=True)
    print(", ".join(f"{verdict}: {total}" for verdict, total in verdicts.most_common()))
    return 1 if verdicts["unexplained"] else 0
