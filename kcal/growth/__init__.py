"""Crack-growth laws, loadings and the integration of a life."""
