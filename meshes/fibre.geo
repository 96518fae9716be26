// A step-index fibre. The core's index is 0.36 % above silica's at 1.55 um; give another with -m core=SPEC.
//     wgmode fibre.geo -n 2
// Lengths are in um. Change one with --set NAME=VALUE.
DefineConstant[
  a = 4.1,  // the core's radius
  b = 62.5, // the cladding's
  lc = 1.5  // the size of the triangles at the core's rim
];
If (a <= 0) Error("a must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
If (b <= a)
  Error("the cladding's radius b must exceed a = %g", a); Abort;
EndIf
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, a};
Disk(2) = {0, 0, 0, b};
BooleanDifference(3) = { Surface{2}; Delete; }{ Surface{1}; };
Coherence;
Physical Surface("core=1.4492") = {1};
Physical Surface("clad=SiO2") = {3};
MeshSize{ PointsOf{ Surface{3}; } } = lc * b/a;
MeshSize{ PointsOf{ Surface{1}; } } = lc;
