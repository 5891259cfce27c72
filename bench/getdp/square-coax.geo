// Square coax.
sx[] = {-1, 1, 1, -1}; sy[] = {-1, -1, 1, 1};
For k In {0:3}
  Point(1 + k) = {sx[k]/2, sy[k]/2, 0}; Point(5 + k) = {sx[k], sy[k], 0};
EndFor
For k In {0:3}
  Line(1 + k) = {1 + k, 1 + (k + 1) % 4}; Line(5 + k) = {5 + k, 5 + (k + 1) % 4};
EndFor
Curve Loop(1) = {5:8}; Curve Loop(2) = {1:4}; Plane Surface(1) = {1, 2};
Physical Surface(1) = {1}; Physical Curve(11) = {1:4}; Physical Curve(12) = {5:8};
corners[] = {1:4};
Include "grading.geo";
