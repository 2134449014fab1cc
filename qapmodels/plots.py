"""Pictures, each on a matplotlib ``Axes``. The first use of ``qm.plots`` loads matplotlib."""

from qapmodels.views.plots.comparison import plot_performance_profile, plot_root_gaps
from qapmodels.views.plots.layout import plot_layout
from qapmodels.views.plots.network import plot_network
from qapmodels.views.plots.search import plot_convergence, plot_penalty_steps, plot_tree

__all__ = [
    "plot_convergence",
    "plot_layout",
    "plot_network",
    "plot_penalty_steps",
    "plot_performance_profile",
    "plot_root_gaps",
    "plot_tree",
]
