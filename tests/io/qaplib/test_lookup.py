"""QAPLIB's instances by name. Made-up ones stand in for them, on a server of the test's own."""

import hashlib
import os
import shutil
import subprocess
import sys
import threading
from dataclasses import dataclass
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.io.qaplib.lookup import name_of
from qapmodels.io.qaplib.registry import Digests, registry
from qapmodels.problem.fingerprint import fingerprint
from tests.support import INSTANCES, brute_force, public_file

TOYS = {"toy4": qm.generate("uniform", 4), "toy5": qm.generate("uniform", 5)}


@dataclass
class Places:
    served: Path
    own: Path
    cache: Path
    requests: list[str]


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Register the toys and serve them. The user's folder and the cache are empty."""
    places = Places(tmp_path / "served", tmp_path / "own" / "qaplib", tmp_path / "cache", [])
    places.served.mkdir()
    places.own.mkdir(parents=True)
    for name, problem in TOYS.items():
        qm.write(problem, file := places.served / f"{name}.dat")
        sha256 = hashlib.sha256(file.read_bytes()).hexdigest()
        monkeypatch.setitem(registry(), name, Digests(sha256, fingerprint(problem)))

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=tmp_path)

        def log_request(self, *_):
            places.requests.append(self.path)

        def log_error(self, *_):
            """It would go to the standard error that the tests read."""

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("QAPLIB_MIRROR", f"http://127.0.0.1:{server.server_port}/served/")
        monkeypatch.setenv("QAPLIB_CACHE", str(places.cache))
        monkeypatch.setenv("QAP_INSTANCES", str(places.own.parent))
        yield places
        server.shutdown()


def is_toy(problem, name):
    toy = TOYS[name]
    return np.array_equal([problem.flow, problem.distance], [toy.flow, toy.distance])


def test_an_instance_is_downloaded_once(places):
    assert is_toy(qm.read("qaplib:toy4"), "toy4")
    assert is_toy(qm.read(Path("qaplib:TOY4")), "toy4")
    assert places.requests == ["/served/toy4.dat"]
    assert [file.name for file in places.cache.iterdir()] == ["toy4.dat"]


def test_the_users_folder_goes_first_whatever_its_spacing(places):
    text = (places.served / "toy4.dat").read_text()
    (places.own / "toy4.dat").write_bytes(text.replace(" ", "  ").replace("\n", "\r\n").encode())
    assert is_toy(qm.read("qaplib:toy4"), "toy4")
    assert not places.requests
    assert not places.cache.exists()


@pytest.mark.parametrize("folder", ["own", "cache"])
@pytest.mark.parametrize("content", ["2 0 1 1 0 0 3 3 0", "<html>Not found</html>"])
def test_a_file_that_is_not_the_instance_is_passed_over(places, notices, folder, content):
    places.cache.mkdir()
    (file := getattr(places, folder) / "toy4.dat").write_text(content)
    assert is_toy(qm.read("qaplib:toy4"), "toy4")
    assert f"{file} is passed over" in notices()
    assert (file.read_text() == content) == (folder == "own")


def test_a_download_with_another_hash_is_not_kept(places):
    shutil.copy(places.served / "toy5.dat", places.served / "toy4.dat")
    with pytest.raises(qm.InputError, match="SHA-256 hash differs"):
        qm.read("qaplib:toy4")
    assert not list(places.cache.iterdir())


def test_a_mirror_may_lack_a_file(places):
    (places.served / "toy4.dat").unlink()
    with pytest.raises(qm.InputError, match=r"404 for http://127.*/served/toy4\.dat"):
        qm.read("qaplib:toy4")


def test_bad_settings_are_named(places, monkeypatch):
    places.cache.write_text("a file")
    with pytest.raises(qm.InputError, match="cannot make the cache"):
        qm.read("qaplib:toy4")
    monkeypatch.setenv("QAPLIB_MIRROR", str(places.served))
    with pytest.raises(qm.InputError, match="QAPLIB_MIRROR must start with http"):
        qm.read("qaplib:toy4")


@pytest.mark.slow
def test_offline_the_error_says_where_to_put_the_file(tmp_path):
    """In a new process, which shows that it too has only the closed port of conftest.py."""
    mirror = os.environ["QAPLIB_MIRROR"]
    assert mirror.startswith("http://127.0.0.1:")
    command = [sys.executable, "-m", "qapmodels", "solve", "qaplib:nug12", "--quiet"]
    environment = os.environ | {"QAP_INSTANCES": str(tmp_path)}
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    (error,) = run.stderr.splitlines()
    assert (run.returncode, run.stdout) == (2, "")
    assert f"no connection to {mirror}/nug12.dat" in error
    assert f"nug12.dat into {tmp_path / 'qaplib'} or {os.environ['QAPLIB_CACHE']}" in error


def test_a_pattern_for_one_instance_must_match_one(places, cli):
    run = cli("solve", "qaplib:toy*")
    assert (run.code, places.requests) == (2, [])
    assert "one instance is needed, but this matches 2: 'toy4', 'toy5'" in run.err
    with pytest.raises(qm.InputError, match="matches 2"):
        qm.solve("qaplib:toy?")
    assert is_toy(qm.read("qaplib:to*5"), "toy5")


@pytest.mark.parametrize(
    ("name", "near"),
    [("nug13", "nug12, nug14, nug15"), ("nig12", "nug12"), ("had20.dat", "had20")],
)
def test_an_unknown_name_gets_the_nearest(name, near):
    with pytest.raises(qm.InputError, match=f"no QAPLIB instance .the nearest names are {near}"):
        qm.read(f"qaplib:{name}")


def test_an_unlisted_name_is_taken_from_the_users_folder_alone(places):
    qm.write(TOYS["toy5"], places.own / "extra.dat")
    assert is_toy(qm.read("qaplib:extra"), "toy5")
    for name in ("qaplib:../../served/toy4", "qaplib:ext*", "qaplib:"):
        with pytest.raises(qm.InputError, match="matches no QAPLIB instance"):
            qm.read(name)


@pytest.mark.skipif(os.name == "nt", reason="no file's name has a colon there")
def test_a_real_file_with_such_a_name_is_read(places, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(places.served / "toy5.dat", "qaplib:toy4")
    assert is_toy(qm.read("qaplib:toy4"), "toy5")


@pytest.mark.slow
def test_every_command_takes_a_name(places, cli):
    name, optimum = "qaplib:toy4", brute_force(TOYS["toy4"])
    run = cli("solve", name, "--proof", "a.proof", "-o", "a.sln", "--json", "--quiet")
    assert (run.json["objective"], run.err) == (optimum, "")
    assert cli("verify", name, "a.proof", "--json").json["verified"]
    assert cli("evaluate", name, "a.sln", "--json").json["objective"] == optimum
    assert cli("bounds", name, "--bound", "lap", "--json").json["optimum"] == optimum
    assert cli("explain", name, "--json").json["objective"] == optimum
    assert cli("validate", "qaplib:toy*", "--bound", "lap", "--json").json["passed"]
    assert cli("export", "qaplib:toy*", "--model", "lap", "-o", "models").code == 0
    assert sorted(file.name for file in Path("models").glob("*.lp")) == [
        "toy4-lap.lp",
        "toy5-lap.lp",
    ]


def test_an_instance_without_a_fingerprint_is_known_by_its_hash(places, monkeypatch, caplog):
    monkeypatch.setitem(registry(), "toy4", Digests(registry()["toy4"].sha256, ""))
    (places.own / "toy4.dat").write_text((places.served / "toy4.dat").read_text() + "\n")
    assert name_of(TOYS["toy4"]) is None
    problem = qm.read("qaplib:toy4")
    assert "its hash is not that of QAPLIB's toy4" in caplog.text
    assert (name_of(problem), name_of(problem.constrained(fixed={0: 0}))) == ("toy4", None)


def test_the_registry_recognizes_the_public_files():
    public_file("qaplib/nug12.dat")
    files = [file for file in INSTANCES.glob("qaplib/*.dat") if file.stem in registry()]
    assert [name_of(qm.read(file)) for file in files] == [file.stem for file in files]
