"""The kernels that branch, dive and write witnesses."""
