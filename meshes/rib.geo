// A silicon rib with sloped walls, in silica.
//     wgmode rib.geo -n 1
// Lengths are in um. Change one with --set NAME=VALUE.
DefineConstant[
  w = 0.5,     // the width at the top
  h = 0.22,    // the full height
  slab = 0.09, // what the etch leaves
  angle = 80,  // of the walls, in degrees; 90 is upright
  margin = 2,  // from the rib to the walls of the window
  lc = 0.08    // the size of the triangles at the rib
];
If (w <= 0) Error("w must be positive"); Abort; EndIf
If (h <= 0) Error("h must be positive"); Abort; EndIf
If (margin <= 0) Error("margin must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
If (angle <= 0 || angle >= 180) Error("angle must be between 0 and 180"); Abort; EndIf
If (w > 1000*lc || h > 1000*lc)
  Error("w or h is over 1000 triangles long: lengths are in um, not nm. For such a size, raise lc"); Abort;
EndIf
If (slab <= 0 || slab >= h)
  Error("the slab must be between 0 and h = %g", h); Abort;
EndIf
foot = w/2 + (h - slab) / Tan(angle * Pi/180);
If (foot <= 0)
  Error("the walls meet: raise w, or bring the angle nearer to 90"); Abort;
EndIf
edge = Max(foot, w/2) + margin;

// The right half's points rise from the bottom; those of the left half are 10 higher.
x[] = {edge, edge, edge, edge, foot, w/2};
y[] = {-margin, 0, slab, h + margin, slab, h};
size[] = {12, 5, 5, 12, 1, 1};
For k In {0:5}
  Point(1 + k) = {x[k], y[k], 0, size[k] * lc};
  Point(11 + k) = {-x[k], y[k], 0, size[k] * lc};
EndFor
For k In {0:10:10}
  Line(k + 1) = {k + 1, k + 2};  Line(k + 2) = {k + 2, k + 3};  Line(k + 3) = {k + 3, k + 4};
  Line(k + 4) = {k + 3, k + 5};  Line(k + 5) = {k + 5, k + 6};
EndFor
Line(21) = {11, 1};  Line(22) = {12, 2};  Line(23) = {16, 6};  Line(24) = {14, 4};
Curve Loop(1) = {22, 2, 4, 5, -23, -15, -14, -12};  Plane Surface(1) = {1};
Curve Loop(2) = {21, 1, -22, -11};                  Plane Surface(2) = {2};
Curve Loop(3) = {14, 15, 23, -5, -4, 3, -24, -13};  Plane Surface(3) = {3};
Physical Surface("core=Si") = {1};
Physical Surface("substrate=SiO2") = {2};
Physical Surface("cover=SiO2") = {3};
