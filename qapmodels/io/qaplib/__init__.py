"""QAPLIB's instances by name, as in ``qaplib:nug12``.

The solvers import this, so it knows no objective value. Those are in `qapmodels.studies.qaplib`.
"""
