// Shielded microstrip (mm).
px[] = {0, 10, 10, 10, 0, 0, 4.5, 5.5}; py[] = {0, 0, 1, 5, 5, 1, 1, 1};
For k In {0:7}
  Point(1 + k) = {px[k], py[k], 0};
EndFor
For k In {0:5}
  Line(1 + k) = {1 + k, 1 + (k + 1) % 6};
EndFor
Line(7) = {6, 7}; Line(8) = {7, 8}; Line(9) = {8, 3};
Curve Loop(1) = {3, 4, 5, 7, 8, 9}; Plane Surface(1) = {1};
Curve Loop(2) = {1, 2, -9, -8, -7, 6}; Plane Surface(2) = {2};
Physical Surface(1) = {1}; Physical Surface(2) = {2};
Physical Curve(11) = {8}; Physical Curve(12) = {1:6};
corners[] = {7, 8};
Include "grading.geo";
