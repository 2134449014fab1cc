"""The kernels that bound one node."""
