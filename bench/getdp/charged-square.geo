// The unit square, 2 n^2 triangles.
DefineConstant[ n = 158 ];
Point(1) = {0, 0, 0};
Extrude{1, 0, 0}{ Point{1}; Layers{n}; }
Extrude{0, 1, 0}{ Curve{1}; Layers{n}; }
Mesh.SecondOrderLinear = 1;
Physical Surface(1) = Surface{:}; Physical Curve(12) = Curve{:};
