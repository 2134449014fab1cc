"""What the kernels share: their arrays, the rules, and a LAP solver."""
