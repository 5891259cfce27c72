denkai_library(denkai_bem3d
  SOURCES adaptation.cpp backdrop.cpp boundary.cpp chart.cpp checker.cpp closure.cpp
          correction.cpp division.cpp evaluation.cpp fairing.cpp fitting.cpp force.cpp grading.cpp
          influence.cpp integrals.cpp layers.cpp level.cpp moments.cpp panel.cpp patchwork.cpp
          quadrature.cpp reach.cpp sampler.cpp seams.cpp snapshot.cpp solver.cpp space.cpp
          summit.cpp system.cpp tile.cpp tiling.cpp
  PUBLIC denkai_hmatrix denkai_mesh3d denkai_method3d)
