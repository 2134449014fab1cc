"""One row of a comparison."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One method on one instance, with one solver and one seed. What was not measured is None.

    Attributes
    ----------
    instance, method
        The name of the problem, and the name of the MILP or the bound.
    engine
        The search's engine, or the MILP's solver.
    variables, rows, nonzeros, build_seconds
        The size of the MILP, and the time to build it. For a bound, they describe the outer LP at
        the root, and the time includes its cost table.
    root_bound, root_seconds
        The LP relaxation of the MILP, or the bound at the root, and the time to compute it.
    root_gap
        The relative gap between the root bound and the best objective that any run found.
    solve_seconds, nodes
        The time of the solve, and its number of nodes.
    status
        How the run ended: "optimal", "infeasible", "time_limit", "precision" or "failed". If it
        was not run: "not_applicable" or "left_out". If your model cannot be read: "unreadable".
    objective, bound, final_gap
        The best cost, the bound and the relative gap between them, at the end of the solve.
    error
        Why the run failed.
    solver
        The solver of a MILP. None for a bound.
    seed
        The seed of the run.
    note
        Why it was not run, or that it rests on your own MILP or bound, which is not verified.
    is_best
        Whether no run on the same instance has a better objective.
    run
        A digest of everything that the row depends on. It identifies the row when a study resumes.
    best_known
        The optimum or the best known value, if the problem is an instance of QAPLIB.
    best_known_gap
        ``(objective - best_known) / best_known``. It is negative for a new record.
    build_bytes
        How far the resident memory grew while the MILP was built, at its peak.
    conversion_seconds
        The time to convert the MILP from its modelling layer. It is not part of ``build_seconds``.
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
    best_known: float | None = None
    best_known_gap: float | None = None
    build_bytes: int | None = None
    conversion_seconds: float | None = None

    @property
    def is_solved(self) -> bool:
        """Whether the run proved optimality or infeasibility."""
        return self.status in ("optimal", "infeasible")

    @property
    def was_run(self) -> bool:
        """Whether the method was run, and not left out or found not to apply."""
        return self.status not in ("not_applicable", "left_out")
