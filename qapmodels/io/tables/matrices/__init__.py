"""Tables with a name for each row and each column, in full or as a triangle."""
