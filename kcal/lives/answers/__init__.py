"""What is reported of a case: the life, its band, scatter, limits and cautions."""
