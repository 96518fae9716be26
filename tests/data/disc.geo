// A round core in a square, with as few triangles as show its arcs. disc.msh is its mesh, by gmsh -2.
DefineConstant[ a = 2 ];
r = a/4;
Point(1) = {0, 0, 0};
For k In {0:3}
  Point(2 + k) = {r*Cos(k*Pi/2), r*Sin(k*Pi/2), 0, 0.3};
  Point(6 + k) = {1.5*Cos(k*Pi/2), 1.5*Sin(k*Pi/2), 0, 3};
EndFor
For k In {0:3}
  Circle(1 + k) = {2 + k, 1, 2 + (k + 1) % 4};
  Line(5 + k) = {6 + k, 6 + (k + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1};
Plane Surface(2) = {2, 1};
Physical Surface("core") = {1};
Physical Surface("clad") = {2};
Mesh.MeshSizeExtendFromBoundary = 0;
