"""Run the notebooks in examples/, and store their outputs in them: ``make notebooks``."""

import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted(Path(__file__).resolve().parents[1].glob("examples/*.ipynb"))


def executed(path: Path) -> nbformat.NotebookNode:
    """Return the notebook with fresh outputs, and without any trace of this machine."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, record_timing=False, coalesce_streams=True)
    # A backend in the environment would keep the pictures out of the notebook.
    client.execute(env={**os.environ, "MPLBACKEND": "inline"})
    # A library's warnings name the files of this machine.
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    del notebook.metadata["language_info"]
    return notebook


if __name__ == "__main__":
    for path in NOTEBOOKS:
        nbformat.write(executed(path), path)
