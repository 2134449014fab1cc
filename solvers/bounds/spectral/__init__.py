"""Bounds from the eigenvalues of flows and distances, for problems too large for the DNN bound.

Each replaces the quadratic costs by a constant and linear ones that are nowhere above them. A LAP
then gives its value, with the problem's own linear costs and its mask.
"""
