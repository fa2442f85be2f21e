"""Is it right, and will it work: reference cases, design checks and studies."""
