"""The public functions, one for each command; import them from `kcal`."""
