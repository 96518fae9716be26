// A hollow-core anti-resonant fibre: a ring of thin silica tubes, fused to a jacket.
//     wgmode antiresonant_fibre.geo --walls open -g 0.9993 -n 2 --order 3
// Its loss is small, and shows only at a higher order or with --tol.
// Lengths are in um. Change one with --set NAME=VALUE.
DefineConstant[
  a = 15,     // the core's radius, to the tubes
  d = 20,     // their outer diameter
  t = 0.42,   // the thickness of their walls
  tubes = 6,
  sink = t/2, // how deep they lie in the jacket
  jacket = 2, // the part of it that is drawn; open walls continue it
  lc = 3      // the size of the triangles at the tubes
];
If (a <= 0) Error("a must be positive"); Abort; EndIf
If (d <= 0) Error("d must be positive"); Abort; EndIf
If (t <= 0) Error("t must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
ring = a + d/2;
bore = a + d - sink;
If (tubes < 2 || tubes != Round(tubes) || d >= 2*ring*Sin(Pi/tubes))
  Error("the tubes must be a whole number from 2, and must not touch: lower d or tubes"); Abort;
EndIf
If (2*t >= d || sink <= 0 || sink >= t || jacket <= sink)
  Error("keep 0 < sink < t < d/2, and the jacket above sink"); Abort;
EndIf

// Arcs of at most a quarter turn, through points at these angles around a centre.
Macro Arcs
  first = newp;
  For j In {0:#angles[] - 1}
    Point(first + j) = {cx + radius*Cos(angles[j]), cy + radius*Sin(angles[j]), 0, lc};
  EndFor
  points[] = {first:first + #angles[] - 1};
  arcs[] = {};
  For j In {0:#angles[] - 2 + closed}
    arcs[] += newc;
    Circle(newc) = {points[j], centre, points[(j + 1) % #angles[]]};
  EndFor
Return

// A tube's outside meets the bore this far round from the tube's outermost point.
meet = Acos((bore^2 - ring^2 - d^2/4) / (ring*d));
Point(1) = {0, 0, 0};
rim[] = {};
For k In {0:tubes - 1}
  turn = 2*Pi*k/tubes;  cx = ring*Cos(turn);  cy = ring*Sin(turn);
  centre = newp;  Point(centre) = {cx, cy, 0};
  radius = d/2 - t;  closed = 1;
  angles[] = {turn + meet, turn + Pi/2, turn + Pi, turn + 3*Pi/2, turn - meet};
  Call Arcs;
  Curve Loop(k + 1) = arcs[];  Plane Surface(k + 1) = {k + 1};
  radius = d/2;  closed = 0;
  Call Arcs;
  rim[] += arcs[];  leading[k] = points[0];  trailing[k] = points[4];
EndFor
For k In {0:tubes - 1}
  rim[] += newc;
  Circle(newc) = {trailing[(k + 1) % tubes], 1, leading[k]};
EndFor
cx = 0;  cy = 0;  centre = 1;  radius = bore + jacket;  closed = 1;
angles[] = {0, Pi/2, Pi, 3*Pi/2};
Call Arcs;
Curve Loop(tubes + 1) = rim[];   Plane Surface(tubes + 1) = {tubes + 1};
Curve Loop(tubes + 2) = arcs[];  Plane Surface(tubes + 2) = {tubes + 2, 1:tubes + 1};
Physical Surface("core=air") = {tubes + 1};
Physical Surface("tubes=air") = {1:tubes};
Physical Surface("glass=SiO2") = {tubes + 2};
