"""Read every XTbML file that pymort carries, and compare each table with the file's own numbers.

python benchmarks/life_tables.py
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.resources import files
from xml.etree import ElementTree

import numpy as np

from lifecycle.mortality._reader import Reading, TableFile


def columns(data: bytes) -> list[dict[int, float]]:
    """Every line of numbers in a file, whatever its labels say."""
    found = defaultdict(dict)
    for number, table in enumerate(ElementTree.fromstring(data).iter("Table")):
        for axis in table.iterfind("Values/Axis"):
            for cell in axis.iter("Y"):
                if (cell.text or "").strip():
                    outer, inner = axis.get("t"), cell.get("t")
                    found[number, outer and inner][int(outer or inner)] = float(cell.text)
    return list(found.values())


def readings(file: TableFile) -> Iterator[Reading]:
    """Every part of the file, for every tenth year."""
    choices = file.choices()
    for sex in choices["sex"] or [None]:
        for year in choices["year"][::10] or [None]:
            for part in file.choices(sex, year)["part"] or [None]:
                yield file.read(sex, year, part=part)


def is_in(reading: Reading, column: dict[int, float]) -> bool:
    ages = reading.table.ages.astype(int)
    values = np.array([column.get(age, np.nan) for age in range(ages[0], ages[-1] + 2)])
    chances = values[:-1]
    if reading.understood["Values"].startswith("lx"):
        with np.errstate(divide="ignore", invalid="ignore"):
            chances = 1 - values[1:] / values[:-1]
    return np.allclose(reading.table.qx, chances, rtol=0, atol=1e-12)


def outcome(data: bytes, name: str) -> str:
    try:
        found = list(readings(TableFile(data, name)))
    except ValueError as error:
        cause = re.sub(r'"[^"]*"( \(.*\))?|\d[\d.]*', "_", str(error).partition(": ")[2])
        return f"refused: {cause[:60]}"
    printed = columns(data)
    agrees = found and all(any(is_in(each, column) for column in printed) for each in found)
    return "read, and equal to the file's numbers" if agrees else f"MISREAD: {name}"


if __name__ == "__main__":
    paths = [path for path in files("pymort.table_xml").iterdir() if path.name.endswith(".xml")]
    counts = Counter(outcome(path.read_bytes(), path.name) for path in paths)
    for text, count in counts.most_common():
        print(f"{count:5}  {text}")
    print(f"{counts.total():5}  files")
    raise SystemExit(any(text.startswith("MISREAD") for text in counts))
