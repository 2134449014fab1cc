"""The package installs and runs outside the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.slow


def clone_without_links(source):
    """As on Windows, where git writes a link as a file that holds its target."""
    for folder in ("qapmodels", "solvers", "data"):
        links = shutil.ignore_patterns("__pycache__", "solvers", "data")
        shutil.copytree(ROOT / folder, source / folder, ignore=links)
    for link in ("solvers", "data"):
        (source / "qapmodels" / link).write_text(f"../{link}")


def test_a_clone_without_links_runs_in_place(tmp_path):
    clone_without_links(tmp_path)
    program = "import qapmodels as qm; print(qm.solve.__code__.co_filename, qm.generate('example'))"
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert output.startswith(str(tmp_path))


def test_a_wheel_runs_beside_a_users_own_solvers_module(tmp_path):
    source, site, work = (tmp_path / name for name in ("source", "site", "work"))
    clone_without_links(source)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--target", site, source]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)

    work.mkdir()
    (work / "solvers.py").write_text("raise ImportError('the user has their own solvers')")
    program = """
import json, sys, qapmodels as qm
objective = qm.solve(qm.generate("example"), engine="pyomo").objective
files = [m.__file__ for name, m in sys.modules.items() if name.startswith("qapmodels")]
print(json.dumps([objective, files]))
"""
    environment = {**os.environ, "PYTHONPATH": str(site)}
    output = subprocess.check_output([sys.executable, "-c", program], cwd=work, env=environment)
    objective, files = json.loads(output)
    assert objective == 17
    assert all(file.startswith(str(site)) for file in files)
    assert (site / "qapmodels" / "py.typed").exists()
    shipped = {path.relative_to(site / "qapmodels") for path in (site / "qapmodels").rglob("*.*")}
    for folder, base in (
        ("qapmodels", source / "qapmodels"),
        ("solvers", source),
        ("data", source),
    ):
        assert {path.relative_to(base) for path in (source / folder).rglob("*.*")} <= shipped
