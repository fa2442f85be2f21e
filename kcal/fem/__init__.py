"""Elements, assembly, the linear solver and crack-face contact."""
