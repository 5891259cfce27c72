denkai_library(denkai_grid3d
  SOURCES clearance.cpp equation.cpp features.cpp grid_matrix.cpp merging.cpp multigrid.cpp
          node_means.cpp outputs.cpp painting.cpp reach.cpp recovery.cpp snapshot.cpp solver.cpp
          splitting.cpp transfer.cpp values.cpp
  PUBLIC denkai_grid denkai_method3d)
