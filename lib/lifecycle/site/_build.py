"""Building a course folder with Jupyter Book, and making a new such folder."""

import json
import os
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from lifecycle.site import _pyodide
from lifecycle.site._cache import PACKAGE

# Jupyter Book's command takes no settings, so they reach the extension through this variable.
SETTINGS_VARIABLE = "LIFECYCLE_BUILD_SETTINGS"
COURSE_FILES = ("_config.yml", "_toc.yml", "LICENSE", "book", "exercises")
# Sphinx has already named the cause of a failure; Jupyter Book's traceback would only bury it.
_JUPYTER_BOOK = """
import sys
from jupyter_book.cli.main import main
sys.excepthook = lambda kind, error, trace: print(error, file=sys.stderr)
main()
"""


def site_folder(course: Path) -> Path:
    """Where a course's site is built."""
    return course / "_build" / "html"


def build(course: Path, *, solutions: bool = True, pyodide: Path | None = None) -> bool:
    """Build the site with warnings as errors, and say whether that succeeded."""
    for name in ("_config.yml", "_toc.yml"):
        if not (course / name).is_file():
            raise ValueError(f"{course.resolve()} has no {name}; `lifecycle init` makes a course")
    for needed in ("jupyter_book", "jupyterlite_core", "matplotlib", "ipywidgets"):
        import_module(needed)
    settings: dict[str, object] = {} if solutions else {"lifecycle_solutions": False}
    if pyodide:
        _pyodide.needed_files(pyodide)
        settings["lifecycle_pyodide"] = str(pyodide.resolve())
    done = subprocess.run(
        [sys.executable, "-c", _JUPYTER_BOOK, "build", str(course), "-W", "-n", "--keep-going"],
        env={**os.environ, SETTINGS_VARIABLE: json.dumps(settings)},
        check=False,
    )
    if done.returncode:
        # Sphinx would take the faulty pages as done, and pass the next build without a warning.
        shutil.rmtree(course / "_build" / ".doctrees", ignore_errors=True)
    return not done.returncode


def copy_course(target: Path) -> None:
    """Copy the book and its exercises into a folder that is new or empty."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise ValueError(f"{target} exists and is not an empty folder; nothing was written")
    # A checkout holds the course at its top; a wheel carries it beside the package.
    for source in (PACKAGE.parents[1], PACKAGE.parent / "lifecycle_course"):
        if all((source / name).exists() for name in COURSE_FILES):
            break
    else:
        raise ValueError(
            "this is the readers' copy of the library, without the book and its solutions; "
            "install the project from its repository"
        )
    target.mkdir(parents=True, exist_ok=True)
    litter = shutil.ignore_patterns(".ipynb_checkpoints", "__pycache__")
    for name in COURSE_FILES:
        if (source / name).is_dir():
            shutil.copytree(source / name, target / name, ignore=litter)
        else:
            shutil.copyfile(source / name, target / name)
