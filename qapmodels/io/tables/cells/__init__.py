"""From a file to its cells, and the account of what became of each."""
