"""The square minimization that every model, bound and search works on."""
