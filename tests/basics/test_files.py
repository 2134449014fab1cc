import os
import stat

import pytest

import qapmodels as qm
from qapmodels.basics.files import check_writable, replacing, write_text


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")

    def write_half():
        with replacing(path) as draft:
            draft.write_text("ne")
            raise OSError(28, "No space left on device")

    with pytest.raises(qm.InputError, match=r"a\.txt: no space left"):
        write_half()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("exists", [True, False], ids=["to a file", "dangling"])
def test_writing_through_a_link_keeps_the_link(tmp_path, exists):
    (tmp_path / "elsewhere").mkdir()
    target, link = tmp_path / "elsewhere" / "a.txt", tmp_path / "link.txt"
    if exists:
        target.write_text("old")
    link.symlink_to("elsewhere/a.txt")
    check_writable(link)
    write_text(link, "new")
    assert link.is_symlink()
    assert target.read_text() == "new"
    assert list(target.parent.iterdir()) == [target]


@pytest.mark.parametrize(
    ("target", "cause"),
    [("missing/a.txt", "no such"), ("link.txt", "symbolic links")],
    ids=["into a missing folder", "to itself"],
)
def test_a_link_that_leads_nowhere_is_refused(tmp_path, target, cause):
    link = tmp_path / "link.txt"
    link.symlink_to(target)
    with pytest.raises(qm.InputError, match=rf"link\.txt: .*{cause}"):
        check_writable(link)


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755], ids=oct)
def test_a_replaced_file_keeps_its_mode(tmp_path, mode):
    path = tmp_path / "a.txt"
    path.write_text("old")
    path.chmod(mode)
    write_text(path, "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_a_named_pipe_is_written_to_and_stays(tmp_path):
    path = tmp_path / "pipe.txt"
    os.mkfifo(path)
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        check_writable(path)
        write_text(path, "new")
        assert reader.read() == "new"
    assert path.is_fifo()


def test_a_link_to_the_standard_output_adds_to_what_is_printed(tmp_path, capfd):
    link = tmp_path / "out.txt"
    link.symlink_to("/dev/stdout")
    os.write(1, b"before ")
    write_text(link, "saved")
    os.write(1, b" after")
    assert capfd.readouterr().out == "before saved after"
