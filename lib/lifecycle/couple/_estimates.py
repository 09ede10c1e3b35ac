"""Where the estimates for Japan are stored."""

import json
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
MORTALITY_FILE = Path(__file__).with_name("japan_mortality.json")
YIELD_FILE = Path(__file__).with_name("japan_yields.json")


def shipped(path: Path) -> dict[str, Any]:
    """The contents of one of the files above."""
    stored: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    if stored.get("version") != FORMAT_VERSION:
        raise ValueError(
            f"{path.name} must have format version {FORMAT_VERSION}, got {stored.get('version')!r}"
        )
    return stored
