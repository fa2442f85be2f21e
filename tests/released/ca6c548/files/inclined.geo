// A square plate; kcal cuts the slanted crack and its quarter-point rosettes.
SetFactory("OpenCASCADE");
DefineConstant[ W = 1000 ];

Rectangle(1) = {-W / 2, -W / 2, 0, W, W};
Physical Curve("ends") = {1, 3};
