"""From test records to kinetic diagrams and material constants."""
