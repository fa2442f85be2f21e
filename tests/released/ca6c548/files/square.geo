SetFactory("OpenCASCADE");
Rectangle(1) = {-W / 2, -W / 2, 0, W, W};
Physical Curve("edges") = {1, 2, 3, 4};
