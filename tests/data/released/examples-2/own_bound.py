"""A bound of your own: qapmodels solve FILE --bound examples/own_bound.py:cheapest_partners"""

from scipy.optimize import linear_sum_assignment

import qapmodels as qm


def cheapest_partners(node: qm.Subproblem) -> float:
    """Each placement pays at least its cheapest pair with each other facility."""
    least = node.linear + node.quadratic.min(axis=3).sum(axis=1)
    return least[linear_sum_assignment(least)].sum()  # the search adds the node's constant


if __name__ == "__main__":
    print("Valid:", qm.validate(random=5, bounds=cheapest_partners).passed)
    print("Optimum:", qm.solve(qm.generate("example"), bound=cheapest_partners).objective)
