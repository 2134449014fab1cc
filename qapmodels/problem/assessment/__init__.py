"""An assignment's cost, the rules that it breaks and what it changes; or why there is none."""
