// A standard single-mode fibre at 1.55 um, as a step-index profile. Lengths are in um.
// The regions are named after their materials, so the mesh needs no -m flags.
//     gmsh -2 smf28.geo
SetFactory("OpenCASCADE");
DefineConstant[ core_radius = 4.1, clad_radius = 62.5, lc = 0.5 ];

Disk(1) = {0, 0, 0, clad_radius};
Disk(2) = {0, 0, 0, core_radius};
BooleanFragments{ Surface{1, 2}; Delete; }{}
Physical Surface("core=1.4504") = {2};
Physical Surface("clad=1.4447") = {3};

// Triangles are lc wide at the core's rim, and grow with the distance from it.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + 0.6 * abs(sqrt(x^2 + y^2) - %g))", lc, core_radius);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
