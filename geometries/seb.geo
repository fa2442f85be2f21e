// Half of the bend bar, from the crack plane y = 0 to one end; kcal cuts the crack and its rosette.
SetFactory("OpenCASCADE");
DefineConstant[ W = 25, S = 100, L = 112.5, pad = 0.125 ];

xs() = {0, W, W, W, 0, 0, 0};
ys() = {0, 0, pad, L, L, S + pad, S - pad};
For i In {0:6}
  Point(i + 1) = {xs(i), ys(i) / 2, 0};
EndFor
For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Physical Curve("middle") = {2};
Physical Curve("outer") = {6};
