// A rod in a periodic cell, with what a mesh reader can trip over: a surface in two groups, a reversed surface, a group
// without a name, an inner curve, a centre point that no triangle uses, and a constant z.
lc = 0.4; z = 3;
Point(1) = {-1, -1, z, lc}; Point(2) = {1, -1, z, lc}; Point(3) = {1, 1, z, lc}; Point(4) = {-1, 1, z, lc};
Point(5) = {0, 0, z, lc}; Point(6) = {0.5, 0, z, lc}; Point(7) = {-0.3, 0.4, z, lc}; Point(8) = {-0.3, -0.4, z, lc};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 8}; Circle(7) = {8, 5, 6};
Curve Loop(1) = {1, 2, -3, -4}; Curve Loop(2) = {5, 6, 7};
Plane Surface(1) = {1, 2}; Plane Surface(2) = {2};
Periodic Curve{2} = {4} Translate{2, 0, 0};
Reverse Surface{2};
Physical Surface("the rod", 20) = {2}; Physical Surface("clad", 10) = {1}; Physical Surface(30) = {1, 2};
Physical Curve("rim", 10) = {5, 6, 7}; Physical Curve("outer", 11) = {1:4}; Physical Curve("top", 12) = {3};
Physical Point("centre", 13) = {5};
