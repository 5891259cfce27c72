denkai_library(denkai_grid
  SOURCES blend.cpp chords.cpp convergence.cpp cut_grid.cpp drives.cpp equation.cpp features.cpp
          grid_matrix.cpp iteration.cpp ladder.cpp merging.cpp multigrid.cpp outputs.cpp reach.cpp
          recovery.cpp refusals.cpp roughness.cpp snapshot.cpp solver.cpp splitting.cpp
          transfer.cpp
  PUBLIC denkai_method)
# The loops over a triangle's corners must be unrolled, or most of the time goes to them.
target_compile_options(denkai_grid PRIVATE $<$<CONFIG:Release>:-O3>)
