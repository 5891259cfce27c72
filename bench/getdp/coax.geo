// Coax (mm): curved triangles, n edges per quarter circle, m geometric layers.
DefineConstant[ n = 4, m = 8 ];
Point(9) = {0, 0, 0};
For k In {0:3}
  Point(1 + k) = {10*Cos(k*Pi/2), 10*Sin(k*Pi/2), 0};
  Point(5 + k) = {100*Cos(k*Pi/2), 100*Sin(k*Pi/2), 0};
  Line(9 + k) = {1 + k, 5 + k};
EndFor
For k In {0:3}
  j = (k + 1) % 4;
  Circle(1 + k) = {1 + k, 9, 1 + j};
  Circle(5 + k) = {5 + k, 9, 5 + j};
  Curve Loop(1 + k) = {9 + k, 5 + k, -9 - j, -1 - k};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve{1:8} = n + 1;
Transfinite Curve{9:12} = m + 1 Using Progression 10^(1/m);
Transfinite Surface{1:4};
Physical Surface(1) = {1:4}; Physical Curve(11) = {1:4}; Physical Curve(12) = {5:8};
