"""The lower bounds. `registry` lists them, with what each can do."""
