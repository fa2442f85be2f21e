"""A crack that chooses its own way: its path in a plane, or the shape of its front in a solid."""
