"""The glue to Numba: decorators, vector types, and named tuples that are passed by reference."""
