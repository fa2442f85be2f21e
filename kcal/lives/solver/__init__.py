"""From a crack to its path: by quadrature of da/V, or by summing cycle after cycle."""
