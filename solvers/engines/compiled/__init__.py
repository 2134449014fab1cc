"""The compiled engine: the Python side of the kernels."""
