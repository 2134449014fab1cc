"""The time and the memory of building a MILP."""

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.models.catalogue import MILPS
from qapmodels.views.comparison.documents import as_markdown


@pytest.mark.slow
def test_the_peak_of_a_builder_is_seen_whatever_was_built_before(example):
    def hungry(problem):
        ballast = np.ones(10**7)  # 80 MB
        for _ in range(30):
            ballast += 1
        return MILPS["lawler"].build(problem)

    def frugal(problem):
        return MILPS["lawler"].build(problem)

    comparison = qm.compare([example, example], milps=[hungry, frugal])
    megabytes = [row.build_bytes / 1e6 for row in comparison.rows]
    assert min(megabytes[::2]) > 70
    assert max(megabytes[1::2]) < 40
    assert f"| {megabytes[0]:.1f} |" in as_markdown(comparison, None)


def test_only_a_users_model_is_converted_and_a_file_is_not_built(example, tmp_path):
    file, _ = qm.export(example, tmp_path / "a.lp")
    ours, theirs = qm.compare(example, milps=["lawler", file]).rows
    assert (ours.conversion_seconds, theirs.build_seconds, theirs.build_bytes) == (0, None, None)
    assert None not in (ours.build_seconds, theirs.conversion_seconds)
