// A slot guide: two silicon rails in silica, with the field in the gap between them.
//     wgmode slot.geo -n 2
// Lengths are in um. Change one with --set NAME=VALUE, and fill the slot with -m slot=SPEC.
DefineConstant[
  w = 0.22,     // each rail's width
  h = 0.22,     // and its height
  gap = 0.1,    // the slot's width
  margin = 2.5, // from the rails to the walls
  lc = 0.08     // the size of the triangles at the rails
];
SetFactory("OpenCASCADE");
Rectangle(1) = {-gap/2 - w, -h/2, 0, w, h};
Rectangle(2) = {gap/2, -h/2, 0, w, h};
Rectangle(3) = {-gap/2, -h/2, 0, gap, h};
Rectangle(4) = {-gap/2 - w - margin, -h/2 - margin, 0, gap + 2*w + 2*margin, h + 2*margin};
BooleanDifference(5) = { Surface{4}; Delete; }{ Surface{1:3}; };
Coherence;
Physical Surface("rails=Si") = {1, 2};
Physical Surface("slot=SiO2") = {3};
Physical Surface("clad=SiO2") = {5};
MeshSize{ PointsOf{ Surface{5}; } } = 12*lc;
MeshSize{ PointsOf{ Surface{1:3}; } } = lc;
