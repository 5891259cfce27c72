denkai_library(denkai_fem3d
  SOURCES adaptation.cpp basis.cpp constraints.cpp curving.cpp equation.cpp evaluation.cpp
          exterior.cpp force.cpp functional.cpp grading.cpp integrals.cpp locator.cpp mesh.cpp
          multigrid.cpp points.cpp primal.cpp seams.cpp snapshot.cpp solver.cpp space.cpp state.cpp
          system.cpp tails.cpp validity.cpp windings.cpp
  PUBLIC denkai_mesh3d denkai_method3d)
