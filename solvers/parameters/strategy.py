"""The numbers behind the decisions of `auto`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AutoParameters:
    """What is chosen before the search starts."""

    largest_without_compiling: int = 7
    """The pyomo engine proves this size in a second or two, and so before a kernel has compiled."""
    most_partners_for_lap: float = 2.5
    """With so few flows per facility, the Gilmore-Lawler bound is nearly as strong as RLT1."""
    largest_for_rlt1: int = 40
    """Past this size, the n^4 costs of the dual ascent leave the processor's cache."""
    narrow_gap: float = 0.05
    """If the Gilmore-Lawler bound is this close to the mean cost, even a large proof may end."""
    least_size_for_dnn: int = 19
    """Below this size, the kernels alone are as quick. With a proof, the limit is one less."""
    mostly_aggregated: float = 0.5
    """With at most so many DNN cells per placement, a problem has many identical facilities."""
    largest_aggregated: int = 128
    """The largest size that aggregation, or a split into parts, is tried on."""
    largest_unsplit: int = 40
    """Up to this size, a search of the whole is about as quick as one of its largest part."""
    share_for_parts: float = 0.5
    """The most of a time limit that the parts of the flows may take."""
    most_layouts: float = 2e10
    """If a limit on moves leaves no more layouts, all are enumerated, in some minutes at most."""
    most_layouts_at_once: float = 5e6
    """A node with more layouts than this is branched on before they are enumerated."""
    largest_for_fewest_moves: int = 300
    """Past this size, no symmetric solution is sought that is nearer to the current layout."""
    largest_for_dual_penalties: int = 32
    """The LP for the best penalties has n^3 variables, and takes several seconds at this size."""


@dataclass(frozen=True)
class DnnNodeParameters:
    """Which nodes get the DNN bound, and how it guides their branching."""

    least_size: int = 12
    """The fewest free facilities at which `auto` considers the bound."""
    least_size_if_chosen: int = 3
    """The same, if the user has chosen the bound."""
    advantage: float = 2.0
    """The bound is used where the kernel's subtree would take this many typical DNN nodes."""
    advantage_in_a_proof: float = 0.7
    """The same, where the kernel must also write witnesses."""
    iteration_work: tuple[float, float, float] = (0.035, 28, 6e5)
    """The work of one iteration: per cubed number of cells, per square, and in any case."""
    warm_iterations: int = 20
    """The iterations that a node with a warm start is expected to take, before any is measured."""
    cold_iterations: int = 200
    """The iterations that a node without a warm start is expected to take."""
    probe_share: float = 0.3
    """The work of a probing dive, as a share of that of a node with a warm start."""
    probe_candidates: int = 4
    """How many lines strong branching tries in a probing dive."""
    probes_worth_redoing: float = 6
    """A subtree that takes more probes than this is started again, with full strong branching."""
    growth: int = 6
    """The kernel's work grows as this power of the gap, times the fourth power of the size."""
    surely_too_hard: float = 4.0
    """A node that is predicted to take this multiple of the affordable work is not even probed."""
    work_budget: float = 2
    """A subtree that takes this multiple of the affordable work is considered again."""
    least_marginal: float = 0.1
    """In a branching score, each placement's marginal counts as this much more, per 1 / n."""
    least_rise: float = 0.1
    """The rise of its bound that even the most likely child is expected to have."""
    multiplier_exponent: float = 0.35
    """A child's bound is expected to rise as this power of its placement's multiplier."""
    score_decay: float = 0.6
    """How fast the work below a child is expected to fall with the rise of its bound."""
    least_score: float = 0.02
    """The work that any child is expected to take, where the hardest takes about 1."""
    witness_loss: float = 0.01
    """The share of the gap that rounding a witness may cost, at a node that stays open."""


@dataclass(frozen=True)
class PowerLaw:
    """The value ``(n / size) ** exponent``, for a problem of size n."""

    size: int
    exponent: int

    def at(self, size: int) -> float:
        return float((size / self.size) ** self.exponent)


@dataclass(frozen=True)
class PacingParameters:
    """How much work the heuristic gets between the dives of a search."""

    least_turn: int = 5_000_000
    """The shortest turn, which is also the whole budget of a small problem."""
    longest_turn: int = 100_000_000
    """After so much work, it shares its best assignment with the search."""
    total: PowerLaw = PowerLaw(13, 9)
    """Its whole budget, in shortest turns."""
    most_in_all: int = 30_000_000_000
    """Its whole budget at any size."""
    head_start: PowerLaw = PowerLaw(18, 6)
    """Its work before the first dive, in shortest turns."""
    longest_head_start: int = 40
    """The same at any size."""
    pace: PowerLaw = PowerLaw(26, 4)
    """Its work per unit of the search's."""
    head_start_per_second: float = 1e7
    """The most work before the first dive, per second of a time limit."""
    fastest_pace: float = 8.0
    """The most work that the heuristic gets per unit of the search's."""
    stall: float = 5
    """It has stalled once it has found nothing for this multiple of its work until then."""
    pace_when_stalled: float = 0.03
    """While the DNN bound runs, a heuristic that has stalled gets this share of the work."""


@dataclass(frozen=True)
class TimeLimitParameters:
    """What happens to a search that may not end in time. Shares are of the time limit."""

    lag: float = 6
    """At a share t, a search lags if the last t / 2 did less than t ** lag of what was left."""
    earliest_global_bound: float = 0.4
    """From this share on, a search that lags gives one thread to a bound on the whole problem."""
    largest_always_searched: int = 32
    """Up to this size, the heuristic never replaces the search."""
    dnn_search_seconds: float = 1.5e-8
    """The least time of a search by the DNN bound, per cubed number of cells."""
    root_seconds: float = 1e-9
    """The least time of the root's bound, per n^3."""
    shortest_probing: float = 0.03
    """A large search that has bounded some nodes is first judged at this share."""
    longest_probing: float = 0.2
    """A large search that has not is first judged at this share."""
    latest_takeover: float = 0.5
    """Past this share, the heuristic no longer replaces the search."""
    wide_gap: float = 0.03
    """The heuristic does not replace a search whose gap is narrower than this."""
    share_for_bounds_alone: float = 0.4
    """With a single thread, the bounds get this share of the time before the heuristic starts."""
    share_before_dnn: float = 0.03
    """The spectral bounds get this share if the DNN bound follows."""
    dnn_iteration_seconds: float = 1e-10
    """The time of one DNN iteration, per cubed number of cells."""
    least_dnn_iterations: int = 10
    """The DNN bound is started only if there is time for so many iterations."""
    worth_a_witness: float = 5e-4
    """A witness takes up to a megabyte, so a proof gets one only for this relative gain."""
    job_seconds: float = 0.1
    """The heuristic reports to the orchestrator this often, unless one walk takes longer."""
