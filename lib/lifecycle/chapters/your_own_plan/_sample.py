"""The made-up life table that stands in until a reader brings her own."""

import lifecycle as lc
from lifecycle.mortality._reader import TableFile

LAW = lc.GompertzMakeham(mode=88, dispersion=9.5, accident_rate=0.0005)


def sample_file() -> str:
    """The text of a CSV file with a made-up life table, from a Gompertz-Makeham law."""
    rows = (f"{age},{1 - LAW.survival(age, 1):.6f}" for age in range(20, 111))
    return "\n".join(["A made-up life table", "age,qx", *rows, ""])


def sample_table() -> lc.LifeTable:
    """The table that the reader of life tables makes of `sample_file`."""
    return TableFile(sample_file().encode(), "sample.csv").read().table
