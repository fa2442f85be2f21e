"""A design: dimensions, limits, supports, loads and the definition of Y."""
