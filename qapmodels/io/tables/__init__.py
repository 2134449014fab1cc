"""Problems from tables. `assembly` opens each one, and `flows` and `places` say what it holds.

Below them, a table is one of the `lists` or one of the `matrices`, and both are made of `cells`.
"""
