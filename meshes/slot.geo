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
If (w <= 0) Error("w must be positive"); Abort; EndIf
If (h <= 0) Error("h must be positive"); Abort; EndIf
If (gap <= 0) Error("gap must be positive"); Abort; EndIf
If (margin <= 0) Error("margin must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
If (w > 1000*lc || h > 1000*lc || gap > 1000*lc)
  Error("w, h or gap is over 1000 triangles long: lengths are in um, not nm. For such a size, raise lc"); Abort;
EndIf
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
