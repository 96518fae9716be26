// A directional coupler: two silicon strips in silica. Its coupling length is wavelength / 2 (neff0 - neff1).
//     wgmode coupler.geo -n 2
// Lengths are in um. Change one with --set NAME=VALUE.
DefineConstant[
  w = 0.5,    // the left core's width
  w2 = w,     // the right one's
  h = 0.22,   // their height
  gap = 0.2,  // between them
  margin = 2, // from the cores to the walls
  lc = 0.1    // the size of the triangles at the cores
];
If (w <= 0) Error("w must be positive"); Abort; EndIf
If (w2 <= 0) Error("w2 must be positive"); Abort; EndIf
If (h <= 0) Error("h must be positive"); Abort; EndIf
If (gap <= 0) Error("gap must be positive"); Abort; EndIf
If (margin <= 0) Error("margin must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
If (w > 1000*lc || w2 > 1000*lc || h > 1000*lc || gap > 1000*lc)
  Error("w, w2, h or gap is over 1000 triangles long: lengths are in um, not nm. For such a size, raise lc"); Abort;
EndIf
SetFactory("OpenCASCADE");
Rectangle(1) = {-gap/2 - w, -h/2, 0, w, h};
Rectangle(2) = {gap/2, -h/2, 0, w2, h};
Rectangle(3) = {-gap/2 - w - margin, -h/2 - margin, 0, w + gap + w2 + 2*margin, h + 2*margin};
BooleanDifference(4) = { Surface{3}; Delete; }{ Surface{1, 2}; };
Coherence;
Physical Surface("left=Si") = {1};
Physical Surface("right=Si") = {2};
Physical Surface("clad=SiO2") = {4};
MeshSize{ PointsOf{ Surface{4}; } } = 10*lc;
MeshSize{ PointsOf{ Surface{1, 2}; } } = lc;
