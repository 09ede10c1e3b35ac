"""Running notebooks, and storing the part of their output that nbval compares."""

import os
import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

CELL_SECONDS = 1200
# One thread to a process, and glibc keeps freed arrays instead of mapping their pages afresh.
ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
}
KERNEL_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def read(path: Path) -> NotebookNode:
    """Read a notebook, naming the file if it is not one."""
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook: {error}") from None


def execute(path: Path, notebook: NotebookNode) -> NotebookNode:
    """Run a notebook in a new kernel, beside ``path``. An exception or a warning fails it."""
    client = NotebookClient(
        notebook,
        timeout=CELL_SECONDS,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(path.parent)}},
    )
    try:
        client.execute(env={**ENVIRONMENT, **os.environ})
    except CellExecutionError as error:
        message = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        raise ValueError(f"{path} failed:\n{message}") from None
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # IPython reports a failure to display a result without failing the cell.
            if output.output_type == "error":
                raise ValueError(f"{path} could not show a result: {output.ename}: {output.evalue}")
            if output.get("name") == "stderr":
                raise ValueError(f"{path} printed a warning:\n{output.text}")
    return notebook


def refresh(path: Path) -> bool:
    """Store a notebook's text outputs, and say whether the file changed."""
    notebook = execute(path, read(path))
    notebook.metadata.pop("jupytext", None)
    notebook.metadata.update(nbformat.from_dict(KERNEL_METADATA))
    notebook.nbformat_minor = 5
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {"text/plain": output.data.get("text/plain", "")}
                output.metadata = {}
    text = nbformat.writes(notebook) + "\n"
    changed = text != path.read_text(encoding="utf-8")
    if changed:
        path.write_text(text, encoding="utf-8", newline="\n")
    return changed
