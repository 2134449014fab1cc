"""The kernels of tabu search and simulated annealing."""
