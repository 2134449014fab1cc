"""The methods of Picard and Queyranne's 1976 report, from its definitions to its search.

=======  ============================================  ==================================
Section  Subject                                       File
=======  ============================================  ==================================
1, 2     Full and triangular costs; inner problems     `charging`
2        The LAP and the ILAP, as Pyomo models         `assignment_model`
2        Solving them, with safe duals                 `assignment_solver`
2, 3     Tables IV, VI, VIII and X                     `cost_tables`
2        The Gilmore-Lawler bound, and the ILAP bound  `assignment_bound`
3        The phase network, in networkx                `network`
3        The time-dependent TSP, as Pyomo models       `tdtsp_model`
3        Penalties, which are Lagrange multipliers     `penalties`
3        The two TDTSP bounds                          `tdtsp_bound`
4        The order of the locations                    `location_order`
4        The dominance test                            `dominance`
=======  ============================================  ==================================

The branching of section 4 works with any bound, and is in `qapmodels.solvers.engines.pyomo`.
"""
