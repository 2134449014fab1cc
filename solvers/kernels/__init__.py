"""Numba functions over plain arrays. They allocate nothing and release the GIL."""
