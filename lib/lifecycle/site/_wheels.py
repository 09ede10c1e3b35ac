"""Wheels for the browser, packed from what is installed so that a build needs no network."""

import hashlib
import zipfile
from base64 import urlsafe_b64encode
from importlib.metadata import distribution
from pathlib import Path

from lifecycle import __version__
from lifecycle.site._cache import package_files

FOLDER = "wheels"
LIBRARY = f"lifecycle_companion-{__version__}-py3-none-any.whl"
# Pure Python packages that notebooks need and Pyodide lacks.
FOR_NOTEBOOKS = ("comm", "ipywidgets", "openpyxl", "et_xmlfile", "defusedxml")

_WHEEL = b"Wheel-Version: 1.0\nGenerator: lifecycle\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def _pack(name: str, code: dict[str, bytes], folder: Path) -> str:
    installed = distribution(name)
    stem = f"{name}-{installed.version}"
    info = f"{stem}.dist-info"
    files = {**code, f"{info}/WHEEL": _WHEEL}
    for file in installed.files or []:
        kept = file.name.startswith(("METADATA", "LICEN", "entry_points"))
        if kept and file.parts[0].endswith(".dist-info"):
            files["/".join([info, *file.parts[1:]])] = file.read_binary()
    record = [
        f"{path},sha256={urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip('=')},"
        f"{len(content)}"
        for path, content in files.items()
    ]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,", ""]).encode()
    target = folder / f"{stem}-py3-none-any.whl"
    with zipfile.ZipFile(target, "w") as wheel:
        for path, content in files.items():
            wheel.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
    return target.name


def write_wheels(folder: Path) -> list[str]:
    """Write the library, without the book or any solution, and its helpers. Return file names."""
    folder.mkdir(parents=True)
    names = [_pack("lifecycle_companion", package_files(), folder)]
    for name in FOR_NOTEBOOKS:
        code = {
            file.as_posix(): file.read_binary()
            for file in distribution(name).files or []
            if file.parts[0] == name and not {"__pycache__", "tests"} & set(file.parts)
        }
        names.append(_pack(name, code, folder))
    return names
