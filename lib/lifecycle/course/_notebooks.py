"""Notebooks as plain JSON, so that assigning and grading need no Jupyter."""

import json
from typing import Any, TypeAlias

Cell: TypeAlias = dict[str, Any]


def text_of(value: object) -> str:
    """A notebook stores text whole or as a list of lines. Anything else counts as empty."""
    if isinstance(value, list):
        return "".join(line for line in value if isinstance(line, str))
    return value if isinstance(value, str) else ""


def parse(data: bytes) -> dict[str, Any]:
    """A notebook from a file's bytes, or a ValueError that says what the file is instead."""
    if not data.strip():
        raise ValueError("the file is empty")
    try:
        notebook = json.loads(data)
    except (ValueError, RecursionError):
        start = data.lstrip()[:5]
        for mark, kind in ((b"%PDF", "a PDF"), (b"<", "a web page"), (b"PK", "an archive")):
            if start.startswith(mark):
                raise ValueError(f"the file is {kind}, not a notebook") from None
        raise ValueError("the file is damaged or cut short, or is not a notebook") from None
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise ValueError("the file is JSON, but not a notebook")
    return notebook


def stamp(notebook: dict[str, Any]) -> dict[str, Any]:
    """What this project keeps in a notebook's metadata, or nothing."""
    metadata = notebook.get("metadata")
    ours = metadata.get("lifecycle") if isinstance(metadata, dict) else None
    return ours if isinstance(ours, dict) else {}


def markdown(source: str, **metadata: Any) -> Cell:
    return {"cell_type": "markdown", "metadata": metadata, "source": source}


def raw(source: str) -> Cell:
    return {"cell_type": "raw", "metadata": {}, "source": source}


def code(source: str, **metadata: Any) -> Cell:
    return {
        "cell_type": "code",
        "execution_count": None,
        "metadata": metadata,
        "outputs": [],
        "source": source,
    }


def dumps(cells: list[Cell], **metadata: Any) -> str:
    """The text of a notebook file. The same cells always give the same text."""
    notebook = {
        "cells": [{**cell, "id": f"cell-{position}"} for position, cell in enumerate(cells)],
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
            **metadata,
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n"
