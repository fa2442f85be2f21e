"""K, T and their error from a solved field."""
