"""A chapter of a few code cells, run as the build runs it."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lifecycle.site import _chapter


def run(folder, *code, is_root=False):
    cells = [new_markdown_cell("# One"), *map(new_code_cell, code)]
    nbformat.write(new_notebook(cells=cells), path := folder / "one.ipynb")
    return _chapter.run_chapter(path, folder / "no-master", folder / "cache", True, is_root)
