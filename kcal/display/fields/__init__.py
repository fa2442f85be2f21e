"""Pictures of a solved field: from nodal stresses to a PNG, a window, a page or a file for ParaView."""
