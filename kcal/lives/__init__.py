"""The life of a crack: its case, its loading, the solver, and the answers."""
