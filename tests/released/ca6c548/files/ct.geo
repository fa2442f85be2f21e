// Upper half of the compact specimen; kcal cuts the crack and its quarter-point rosette.
SetFactory("OpenCASCADE");
DefineConstant[ W = 50, length = 62.5, height = 60, hole = 12.5, offset = 13.75 ];

Rectangle(1) = {W - length, 0, 0, length, height / 2};

Disk(2) = {0, offset, 0, hole / 2};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }

reach = hole / 2 + 1e-5 * W;
Physical Curve("hole") = Curve In BoundingBox{-reach, offset - reach, -1, reach, offset + reach, 1};
