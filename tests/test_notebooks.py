"""The notebooks still give the outputs that they store."""

import re
import runpy

import nbformat
import pytest

from tests.support import ROOT

SCRIPT = runpy.run_path(ROOT / "docs" / "notebooks.py")
each_notebook = pytest.mark.parametrize("path", SCRIPT["NOTEBOOKS"], ids=lambda path: path.name)


def outputs_of(notebook):
    """Return all text. A picture's pixels depend on the fonts, so only its presence counts."""
    outputs = []
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.output_type == "stream":
                outputs.append((cell.id, output.text))
            elif "image/png" in output.data:
                outputs.append((cell.id, "a picture"))
            else:
                outputs.append((cell.id, output.data))
    return outputs


@pytest.mark.slow
@each_notebook
def test_a_notebook_gives_its_stored_outputs(path):
    stored = outputs_of(nbformat.read(path, as_version=4))
    assert stored == outputs_of(SCRIPT["executed"](path)), "run make notebooks"
    assert "a picture" in [output for _, output in stored]


@each_notebook
def test_a_notebook_uses_only_the_public_interface(path):
    imports = re.findall(r"(?:import|from) qapmodels[\w. ]*", path.read_text(encoding="utf-8"))
    assert imports == ["import qapmodels as qm"]
