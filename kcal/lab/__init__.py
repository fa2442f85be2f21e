"""From test records to growth-rate curves and material constants."""
