// A silicon strip, buried in silica.
//     wgmode strip.geo
// Lengths are in um. Change one with --set NAME=VALUE.
DefineConstant[
  w = 0.5,    // the core's width
  h = 0.22,   // and its height
  margin = 2, // from the core to the walls
  lc = 0.1    // the size of the triangles at the core
];
If (w <= 0) Error("w must be positive"); Abort; EndIf
If (h <= 0) Error("h must be positive"); Abort; EndIf
If (margin <= 0) Error("margin must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
If (w > 1000*lc || h > 1000*lc)
  Error("w or h is over 1000 triangles long: lengths are in um, not nm. For such a size, raise lc"); Abort;
EndIf
SetFactory("OpenCASCADE");
Rectangle(1) = {-w/2, -h/2, 0, w, h};
Rectangle(2) = {-w/2 - margin, -h/2 - margin, 0, w + 2*margin, h + 2*margin};
BooleanDifference(3) = { Surface{2}; Delete; }{ Surface{1}; };
Coherence;
Physical Surface("core=Si") = {1};
Physical Surface("clad=SiO2") = {3};
MeshSize{ PointsOf{ Surface{3}; } } = 10*lc;
MeshSize{ PointsOf{ Surface{1}; } } = lc;
