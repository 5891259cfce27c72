// Cube in a cube: a tensor-product grid of hexahedra, graded anisotropically by a power
// law towards the planes of the inner faces. n cells along half an inner edge, m across the gap.
DefineConstant[ n = 6, m = 7, power = 3.3 ];
For i In {0:m - 1}
  gapCells[i] = 1; outwards[i] = ((i + 1)/m)^power; inwards[i] = 1 - ((m - 1 - i)/m)^power;
EndFor
For i In {0:n - 1}
  edgeCells[i] = 1; edgeCells[n + i] = 1;
  along[i] = ((i + 1)/n)^power/2; along[n + i] = 1 - ((n - 1 - i)/n)^power/2;
EndFor
Point(1) = {-1, -1, -1};
planes[] = {-1, -0.5, 0.5, 1}; e = 1e-6;
For axis In {0:2}
  For s In {0:2}
    at = planes[s]; len = planes[s + 1] - at;
    If (s == 0) c[] = gapCells[]; h[] = inwards[];
    ElseIf (s == 1) c[] = edgeCells[]; h[] = along[];
    Else c[] = gapCells[]; h[] = outwards[];
    EndIf
    If (axis == 0)
      q[] = Point In BoundingBox{at - e, -2, -2, at + e, 2, 2};
      Extrude{len, 0, 0}{ Point{q[]}; Layers{{c[]}, {h[]}}; Recombine; }
    ElseIf (axis == 1)
      q[] = Curve In BoundingBox{-2, at - e, -2, 2, at + e, 2};
      Extrude{0, len, 0}{ Curve{q[]}; Layers{{c[]}, {h[]}}; Recombine; }
    Else
      q[] = Surface In BoundingBox{-2, -2, at - e, 2, 2, at + e};
      Extrude{0, 0, len}{ Surface{q[]}; Layers{{c[]}, {h[]}}; Recombine; }
    EndIf
  EndFor
EndFor
all[] = Volume{:}; core[] = Volume In BoundingBox{-0.6, -0.6, -0.6, 0.6, 0.6, 0.6};
Physical Surface(11) = Abs(Boundary{ Volume{core[]}; });
Physical Surface(12) = Abs(CombinedBoundary{ Volume{all[]}; });
all[] -= core[];
Physical Volume(1) = {all[]};
