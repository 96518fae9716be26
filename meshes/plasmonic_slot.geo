// A slot in a gold film, in silica. The film runs on to the walls.
//     wgmode plasmonic_slot.geo -g 1.9 -n 1
// Lengths are in um. Change one with --set NAME=VALUE, and fill the slot with -m slot=SPEC.
DefineConstant[
  gap = 0.1,    // the slot's width
  h = 0.1,      // the film's thickness
  margin = 2,   // from the slot to the walls
  lc = 0.025    // the size of the triangles at the slot
];
If (gap <= 0) Error("gap must be positive"); Abort; EndIf
If (h <= 0) Error("h must be positive"); Abort; EndIf
If (margin <= 0) Error("margin must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
If (gap > 1000*lc || h > 1000*lc)
  Error("gap or h is over 1000 triangles long: lengths are in um, not nm. For such a size, raise lc"); Abort;
EndIf
SetFactory("OpenCASCADE");
Rectangle(1) = {-gap/2, -h/2, 0, gap, h};
Rectangle(2) = {-gap/2 - margin, -h/2, 0, margin, h};
Rectangle(3) = {gap/2, -h/2, 0, margin, h};
Rectangle(4) = {-gap/2 - margin, -h/2 - margin, 0, gap + 2*margin, margin};
Rectangle(5) = {-gap/2 - margin, h/2, 0, gap + 2*margin, margin};
Coherence;
Physical Surface("slot=SiO2") = {1};
Physical Surface("metal=Au") = {2, 3};
Physical Surface("substrate=SiO2") = {4};
Physical Surface("cover=SiO2") = {5};
MeshSize{ PointsOf{ Surface{4, 5}; } } = 30*lc;
MeshSize{ PointsOf{ Surface{2, 3}; } } = 12*lc;
MeshSize{ PointsOf{ Surface{1}; } } = lc;
