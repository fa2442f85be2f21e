// Upper half of a strip of width W and length L; kcal cuts the cracks and their quarter-point rosettes.
SetFactory("OpenCASCADE");
DefineConstant[ W = 60, L = 180 ];

Rectangle(1) = {-W / 2, 0, 0, W, L / 2};
Physical Curve("end") = {3};
