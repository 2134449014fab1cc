"""One run at a time writes a proof, and the file keeps its links and its mode."""

import errno
import os
import stat
import subprocess
import sys

import pytest

import qapmodels as qm
from qapmodels.solvers.proving import locking, vipr
from tests.support import brute_force

PROBLEM = qm.generate("uniform", 6)
PLAIN = {"bound": "lap", "options": qm.SearchOptions(heuristic=False)}
both_formats = pytest.mark.parametrize("name", ["a.proof", "a.vipr"])
needs_posix = pytest.mark.skipif(os.name != "posix", reason="links, modes and pipes of POSIX")

WAITING_RUN = """
import sys
import qapmodels as qm

def wait(report, seen=[]):
    seen.append(report)
    if len(seen) == 30:
        print("waiting", flush=True)
        sys.stdin.read()

qm.solve(
    qm.generate("uniform", 8), bound="lap", options=qm.SearchOptions(heuristic=False),
    proof="a.proof", checkpoint="search.json", checkpoint_every=0, callback=wait, workers=1,
)
"""


def assert_is_whole(path):
    best = brute_force(PROBLEM)
    if path.suffix == ".vipr":
        assert f"RTP range {best:.0f} {best:.0f}" in path.read_text()
    else:
        assert qm.verify(PROBLEM, path).bound == best


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def assert_is_refused(path):
    with pytest.raises(qm.InputError, match="another run is writing this proof"):
        qm.solve(qm.generate("grid", 4), proof=path)


@pytest.mark.slow
@both_formats
@pytest.mark.parametrize("route", ["same name", pytest.param("link", marks=needs_posix)])
def test_a_second_run_is_refused_and_harms_nothing(tmp_path, name, route):
    path, other, tries = tmp_path / name, tmp_path / name, []
    if route == "link":
        other = tmp_path / f"link-{name}"
        other.symlink_to(path)
    qm.solve(
        PROBLEM, proof=path, callback=lambda _: tries.append(assert_is_refused(other)), **PLAIN
    )
    assert len(tries) > 1
    assert_is_whole(path)
    assert names_in(tmp_path) == sorted({path.name, other.name})


def test_the_lock_lasts_while_a_certificate_is_translated(tmp_path, monkeypatch):
    path, translate = tmp_path / "a.vipr", vipr.write_vipr

    def translate_late(*arguments):
        assert_is_refused(path)
        translate(*arguments)

    monkeypatch.setattr(vipr, "write_vipr", translate_late)
    qm.solve(PROBLEM, proof=path)
    assert_is_whole(path)


@pytest.mark.slow
def test_another_process_holds_the_proof_until_it_is_killed(tmp_path):
    path, problem = tmp_path / "a.proof", qm.generate("uniform", 8)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WAITING_RUN], cwd=tmp_path, **pipes) as run:
        try:
            assert run.stdout.readline().strip() == b"waiting"
            assert_is_refused(path)
        finally:
            run.kill()
    assert names_in(tmp_path) == ["a.proof.lock", "a.proof.part", "search.json"]
    qm.solve(problem, proof=path, checkpoint=tmp_path / "search.json", **PLAIN)
    assert qm.verify(problem, path).bound == brute_force(problem)
    assert names_in(tmp_path) == ["a.proof", "search.json"]


@needs_posix
def test_a_lock_on_a_file_that_was_just_removed_is_taken_again(tmp_path, monkeypatch):
    path, lock = tmp_path / "a.lock", locking._lock

    def lock_late(file):
        path.unlink()
        monkeypatch.setattr(locking, "_lock", lock)
        lock(file)

    monkeypatch.setattr(locking, "_lock", lock_late)
    with locking.locked(path), pytest.raises(qm.InputError), locking.locked(path):
        pass


def test_a_file_system_without_locks_gets_a_warning(tmp_path, monkeypatch, notices):
    def unsupported(_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(locking, "_lock", unsupported)
    assert_is_whole(qm.solve(PROBLEM, proof=tmp_path / "a.proof").proof)
    assert "cannot be locked" in notices()


@needs_posix
@both_formats
def test_a_link_stays_and_its_target_keeps_its_mode(tmp_path, name):
    link, target = tmp_path / name, tmp_path / "store" / name
    target.parent.mkdir()
    target.touch()
    target.chmod(0o640)
    link.symlink_to(target)
    qm.solve(PROBLEM, proof=link)
    assert link.is_symlink()
    assert stat.S_IMODE(target.stat().st_mode) == 0o640
    assert_is_whole(target)
    assert names_in(target.parent) == [name]


@needs_posix
def test_a_pipe_is_refused(tmp_path):
    os.mkfifo(tmp_path / "a.proof")
    with pytest.raises(qm.InputError, match="needs a regular file"):
        qm.solve(PROBLEM, proof=tmp_path / "a.proof")
