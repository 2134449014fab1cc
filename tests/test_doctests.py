"""Every public name is described in full, and every example in its docstrings runs."""

import dataclasses
import doctest
import inspect
import re
import shutil
from functools import cached_property

import matplotlib
import matplotlib.pyplot as plt
import pytest

import qapmodels as qm
from tests.support import ROOT

PUBLIC = {name: getattr(module, name) for module in (qm, qm.plots) for name in module.__all__}
CLASSES = {name: member for name, member in PUBLIC.items() if inspect.isclass(member)}
METHODS = {
    f"{class_name}.{name}": method
    for class_name, kind in CLASSES.items()
    for name, method in inspect.getmembers(kind, inspect.isroutine)
    if not name.startswith("_") and (inspect.isfunction(method) or inspect.ismethod(method))
}
FUNCTIONS = {name: member for name, member in PUBLIC.items() if inspect.isfunction(member)}
FUNCTIONS |= {name: method for name, method in METHODS.items() if name.startswith("Problem.")}
EXAMPLES = {
    name: inspect.getdoc(member)
    for name, member in (PUBLIC | METHODS).items()
    if ">>>" in (inspect.getdoc(member) or "")
}
SLOW = {"estimate", "explain", "precompile", "validate", "verify"}


def section(member, title):
    """Return the text below a NumPy-style heading, or "" if there is no such heading."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(member) or "", flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True)).get(title, "")


def described(member, title):
    """Return the names in a section that have a description below them."""
    entries = re.findall(r"^(\w[\w, ]*)(?::.*)?\n {4}\S", section(member, title), flags=re.M)
    return {name.strip() for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=pytest.mark.slow) if name in SLOW else name for name in EXAMPLES],
)
def test_an_example_prints_what_it_shows(tmp_path, monkeypatch, name):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    matplotlib.use("Agg")
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], {"qm": qm}, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    plt.close("all")
    assert not outcome.failed, "".join(report)
    assert outcome.attempted


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_its_result_and_has_an_example(name):
    function = FUNCTIONS[name]
    parameters = set(inspect.signature(function).parameters) - {"self"}
    assert described(function, "Parameters") == parameters
    assert section(function, "Returns")
    assert ">>>" in section(function, "Examples")


@pytest.mark.parametrize("name", [n for n in CLASSES if dataclasses.is_dataclass(CLASSES[n])])
def test_a_class_describes_its_attributes(name):
    kind = CLASSES[name]
    attributes = {field.name for field in dataclasses.fields(kind)}
    for attribute, member in inspect.getmembers(kind):
        if isinstance(member, property | cached_property) and not member.__doc__:
            attributes.add(attribute)
    missing = attributes - described(kind, "Attributes")
    assert [attribute for attribute in missing if not attribute.startswith("_")] == []
