"""Gzip, headers of keywords, single rows, keys that nearly match, and tours."""

import gzip
import json

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.basics import files
from qapmodels.io.folders import instances_in
from tests.support import DATA, all_costs

FORMATS = DATA / "inputs" / "formats"
PROBLEM = qm.generate("uniform", 4)


def packed(path):
    archive = path.with_name(f"{path.name}.gz")
    archive.write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()
    return archive


def written(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize("ending", [".dat", ".json", ".npz", ".ampl", ".xlsx"])
def test_a_packed_instance_is_read_and_found_in_its_folder(tmp_path, ending):
    qm.write(PROBLEM, path := tmp_path / f"a{ending}")
    archive = packed(path)
    assert instances_in(tmp_path) == [archive]
    assert all_costs(qm.read(archive)) == all_costs(PROBLEM)
    assert all_costs(qm.read(archive.rename(tmp_path / "plain"))) == all_costs(PROBLEM)


@pytest.mark.parametrize("ending", [".sln", ".json", ".csv", ".xlsx"])
def test_a_packed_solution_is_read(tmp_path, ending):
    qm.write_solution(PROBLEM, [1, 2, 3, 0], path := tmp_path / f"a{ending}")
    assert qm.read_solution(PROBLEM, packed(path)).tolist() == [1, 2, 3, 0]


def test_a_packed_table_is_read(tmp_path):
    flow = packed(written(tmp_path / "flow.csv", "from,to,flow\nSaw,Drill,4\n"))
    assert qm.read_tables(flow, grid="1x2").flow.tolist() == [[0, 4], [0, 0]]


def test_the_limit_holds_for_the_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(qm.InputError, match=r"unpacked, .* limit of 1 MiB"):
        qm.read(packed(written(tmp_path / "a.dat", "0 " * 2**20)))


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: data[:-8] + bytes(8)])
def test_a_damaged_archive_is_refused(tmp_path, damage):
    (tmp_path / "a.gz").write_bytes(damage(gzip.compress(b"1\n2\n3\n")))
    with pytest.raises(qm.InputError, match=r"a\.gz: the gzip archive is damaged"):
        qm.read(tmp_path / "a.gz")


@pytest.mark.parametrize(
    ("header", "flow"),
    [
        ("facilities = 2 objectives = 1 seed = 7", 5),
        ("facilities: 2\nobjectives: 1", 5),
        ("DIMENSION: 2", 3),
        ("facilities = 2\n2", 3),
    ],
)
def test_a_header_gives_the_size_and_the_order(tmp_path, header, flow):
    path = written(tmp_path / "a.dat", f"{header}\n0 3\n3 0\n\n0 5\n5 0\n")
    assert qm.read(path).flow[0, 1] == flow


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("shop_two_goals.dat", "2 objectives"),
        ("shop_row.txt", "lengths 7, 8, 2, 2, 2"),
        ("shop5.tour", "a solution and not an instance"),
    ],
)
def test_another_kind_of_file_is_told(name, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.read(FORMATS / name)


def test_keys_may_nearly_match(tmp_path):
    arrays = {"Flows": PROBLEM.flow, "dist_matrix": PROBLEM.distance}
    np.savez(tmp_path / "a.npz", **arrays)
    written(tmp_path / "a.json", json.dumps({key: a.tolist() for key, a in arrays.items()}))
    for name in ("a.npz", "a.json"):
        assert all_costs(qm.read(tmp_path / name)) == all_costs(PROBLEM)


@pytest.mark.parametrize(("key", "cause"), [("weights", "both mean"), ("flaw", "unknown key")])
def test_a_second_or_unknown_key_is_refused(tmp_path, key, cause):
    document = {"flow": [[0]], "distance": [[0]], key: [[0]]}
    with pytest.raises(qm.InputError, match=cause):
        qm.read(written(tmp_path / "a.json", json.dumps(document)))


@pytest.mark.parametrize("visits", ["1 2 5 3 4 -1\nEOF", "1\n2\n5\n3\n4\n1\n-1\n-1", "0 1 4 2 3"])
def test_a_tour_lists_the_cities_in_order(tmp_path, visits):
    problem = qm.read(FORMATS / "shop5.tsp")
    tour = qm.read_solution(problem, written(tmp_path / "a", f"TOUR_SECTION\n{visits}"))
    assert tour.tolist() == [0, 1, 3, 4, 2]
    assert qm.evaluate(problem, tour) == 26 + 37 + 21 + 19 + 25


@pytest.mark.parametrize(
    ("visits", "cause"), [("1 2 2 3 4 -1", "misses '5'"), ("1 2 3 4 5 -1 5 4 3 2 1 -1", "several")]
)
def test_a_wrong_tour_is_refused(tmp_path, visits, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.read_solution(FORMATS / "shop5.tsp", written(tmp_path / "a", f"TOUR_SECTION\n{visits}"))
