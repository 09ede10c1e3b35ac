"""Lifecycle Finance: models of spending, saving, investing and insuring over a lifetime."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    for package in ("mortality", "consumption", "pension", "couple"):
        module = import_module(f"{__name__}.{package}")
        if name in getattr(module, "__all__", ()):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
