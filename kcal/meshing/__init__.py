"""From a Gmsh outline to a cracked quarter-point mesh, plane or swept to 3D."""
