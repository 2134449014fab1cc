"""The doubly nonnegative relaxation.

An assignment is a 0/1 vector ``x`` over the placements, and its cost is linear in ``Y = y y'`` for
``y = (1, x)``. The relaxation keeps these facts about ``Y``: it is positive semidefinite, with its
range in the span of all assignments (the *face*); no entry is negative; and it is 0 wherever two
placements exclude each other. Regional cuts may be added.

`lifting` numbers the rows of ``Y``, `admm` iterates, and `reformulation` turns any state of the
iterations into a valid bound. `rounds` is what the engines call.
"""
