"""Units, errors, results and files: what every other package shares."""
