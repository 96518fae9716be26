// A holey fibre: hexagonal rings of air holes around a solid silica core. Its modes leak between the holes.
//     wgmode holey_fibre.geo --walls open -g 1.43 -n 2
// Lengths are in um. Change one with --set NAME=VALUE.
DefineConstant[
  pitch = 4,    // from hole to hole
  d = 2,        // their diameter
  rings = 2,
  lc = pitch/3  // the size of the triangles at the holes
];
If (pitch <= 0) Error("pitch must be positive"); Abort; EndIf
If (d <= 0) Error("d must be positive"); Abort; EndIf
If (lc <= 0) Error("lc must be positive"); Abort; EndIf
If (d >= pitch || rings < 1 || rings != Round(rings))
  Error("d must be below the pitch, and rings must be a whole number from 1"); Abort;
EndIf
SetFactory("OpenCASCADE");
holes = 0;
For ring In {1:rings}
  For side In {0:5}
    For step In {0:ring - 1}
      holes += 1;
      Disk(holes) = {pitch * (ring*Cos(side*Pi/3) + step*Cos((side + 2)*Pi/3)),
                     pitch * (ring*Sin(side*Pi/3) + step*Sin((side + 2)*Pi/3)), 0, d/2};
    EndFor
  EndFor
EndFor
Disk(holes + 1) = {0, 0, 0, (rings + 0.75) * pitch};
BooleanDifference(holes + 2) = { Surface{holes + 1}; Delete; }{ Surface{1:holes}; };
Coherence;
Physical Surface("holes=air") = {1:holes};
Physical Surface("glass=SiO2") = {holes + 2};
MeshSize{ PointsOf{ Surface{holes + 2}; } } = 2*lc;
MeshSize{ PointsOf{ Surface{1:holes}; } } = lc;
