from qapmodels.solvers.runtime.processors import count_workers


def test_the_default_workers_keep_to_a_containers_quota(monkeypatch):
    monkeypatch.setattr("loky.backend.context._cpu_count_cgroup", lambda _: 1)
    assert count_workers(None) == 1
