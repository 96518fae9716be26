// A silicon strip, buried in silica.
//     wgmode strip.geo
// Lengths are in um. Change one with --set NAME=VALUE.
DefineConstant[
  w = 0.5,    // the core's width
  h = 0.22,   // and its height
  margin = 2, // from the core to the walls
  lc = 0.1    // the size of the triangles at the core
];
SetFactory("OpenCASCADE");
Rectangle(1) = {-w/2, -h/2, 0, w, h};
Rectangle(2) = {-w/2 - margin, -h/2 - margin, 0, w + 2*margin, h + 2*margin};
BooleanDifference(3) = { Surface{2}; Delete; }{ Surface{1}; };
Coherence;
Physical Surface("core=Si") = {1};
Physical Surface("clad=SiO2") = {3};
MeshSize{ PointsOf{ Surface{3}; } } = 10*lc;
MeshSize{ PointsOf{ Surface{1}; } } = lc;
