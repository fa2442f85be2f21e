"""Arguments and printing; no mechanics."""
