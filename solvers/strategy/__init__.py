"""Policy: which options go together, and all that `auto` decides."""
