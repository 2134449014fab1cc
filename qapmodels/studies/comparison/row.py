"""One row of a comparison."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One method on one instance, with one solver and one seed. What was not measured is None.

    Attributes
    ----------
    engine
        The search's engine, or the MILP's solver.
    variables, rows, nonzeros, build_seconds
        Of the MILP; for a bound, of the root's outer LP, with its table in the time.
    root_bound, root_seconds
        The LP relaxation of the MILP, or the bound at the root, and the time to compute it.
    root_gap
        Its distance from the best assignment that any run found, as a share of that.
    status
        "optimal", "infeasible", "time_limit", "precision", or "failed", which has an ``error``.
        Or it was not run: "not_applicable" or "left_out", which have a ``note``.
        So has a row of your own MILP or bound, since that is not verified.
    solver
        For a MILP.
    is_best
        Whether no run on its instance has a better objective.
    run
        A digest of all that the row depends on, by which a study is resumed.
    """

    instance: str
    method: str
    engine: str | None = None
    variables: int | None = None
    rows: int | None = None
    nonzeros: int | None = None
    build_seconds: float | None = None
    root_bound: float | None = None
    root_gap: float | None = None
    root_seconds: float | None = None
    solve_seconds: float | None = None
    nodes: int | None = None
    status: str = "failed"
    objective: float | None = None
    bound: float | None = None
    final_gap: float | None = None
    error: str | None = None
    solver: str | None = None
    seed: int = 0
    note: str | None = None
    is_best: bool = False
    run: str | None = None

    @property
    def is_solved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def was_run(self) -> bool:
        return self.status not in ("not_applicable", "left_out")
