// A plate of width W and thickness t along the y axis, with its cracked surface on z = 0.
SetFactory("OpenCASCADE");
DefineConstant[ t = 10, W = 100, L = 300 ];

Box(1) = {-W / 2, -L / 2, 0, W, L, t};
