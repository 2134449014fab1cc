"""The numbers of the bounds that iterate. Every iterate gives a valid bound, whatever they are."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DnnParameters:
    """When the DNN iterations are evaluated, and when they stop."""

    round_length: int = 10
    """The most iterations between two evaluations of the bound. One costs about an iteration."""
    lag_decay: float = 0.88
    """The bound lags behind ADMM's own estimate. An iteration is taken to leave this share."""
    patience: int = 75
    """Early termination: a node ends once so many iterations at its last gain cannot close it."""
    least_warm_iterations: int = 20
    """A node with a warm start is not terminated early before so many iterations."""
    least_cold_iterations: int = 50
    """The same without a warm start."""
    most_iterations_at_a_node: int = 400
    """After so many iterations, a node of a search is branched on."""
    most_iterations: int = 1500
    """After so many iterations, a bound outside a search counts as converged."""
    tolerance: float = 1.5e-4
    """So it does once five rounds gain at most this share of its rise above the trivial bound."""


@dataclass(frozen=True)
class AdmmParameters:
    """The steps of the DNN iterations, their eigenvectors and their cuts."""

    dual_step: float = 0.88
    """The share of the residual that each of an iteration's two updates adds to the multiplier."""
    step: float = 0.55
    """The step size of a cold start, and the largest."""
    warm_step: float = 0.22
    """A child's first step size. Short steps move the primal, which has far to go at first."""
    step_growth: float = 1.07
    """The step size grows by this factor whenever the scales are adapted."""
    adapt_every: int = 5
    """After so many iterations, the scales are adapted and violated cuts are separated."""
    least_marginal: float = 0.25
    """For its scale, a cell's marginal is raised by this share of an average one."""
    least_multiplier: float = 0.2
    """The same for its multiplier."""
    trust_in_placement: float = 0.5
    """How far a child's start moves towards the marginals that its placement implies."""
    least_order_for_tracking: int = 100
    """Below this order, a full eigendecomposition is as quick as tracking the eigenvectors."""
    most_tracked: float = 0.75
    """The same holds once this share of the eigenvectors is tracked."""
    first_tracked: float = 0.35
    """At least this share of them is tracked after a full decomposition."""
    cut_sweeps: int = 2
    """The sweeps of Hildreth's method over the cuts, in each iteration."""
    least_violation: float = 1e-3
    """A cut is added only if it is violated by more than this."""
    new_cuts_per_group: int = 30
    """The most cuts that one separation adds, per group of identical facilities."""


@dataclass(frozen=True)
class SpectralParameters:
    """The eigenvalue, QP and splitting bounds."""

    tolerance: float = 1e-3
    """A method ends once its last values agree to this share of their gap to the mean cost."""
    window: int = 5
    """How many earlier values must agree with the last."""
    most_evaluations: int = 300
    """A method also ends after so many values."""
    largest_exact_lap: int = 500
    """Past this size a LAP is only bounded, since tables of nearly rank one take many seconds."""
    penalty: float = 2.0
    """ADMM's penalty, in units of the size of the costs."""
    over_relaxation: float = 1.6
    """The factor by which ADMM lengthens each step."""
    knots: tuple[int, ...] = (0, 1, 2, 4, 9)
    """The eigenvalues at which the distances are split, counted from the larger end."""
    least_piece_weight: float = 0.02
    """A piece's penalty grows with its knot's distance from the median, from this share on."""
    assignment_weight: float = 0.1
    """The penalty on the doubly stochastic matrix, as a share of the largest on a piece."""
    widest_border: float = 0.3
    """A piece whose rank is above this share of the size gets no border: it would cost too much."""
    splitting_round: int = 10
    """The iterations between two evaluations of the splitting bound."""
