"""Bounds from the eigenvalues of the flows and the distances, for sizes past the DNN bound's reach.

Each replaces the quadratic costs by a constant and linear ones that are nowhere above them. A LAP
then gives its value, with the problem's own linear costs and its mask.
"""
