"""Finding the formulas of a calibration, and the cracks that test them."""
