# CGAL is headers only. Without GMP its exact predicates fall back on its own number type.
find_path(CGAL_HEADERS CGAL/Constrained_Delaunay_triangulation_2.h REQUIRED)
set_source_files_properties(delaunay.cpp PROPERTIES
  COMPILE_DEFINITIONS "CGAL_DISABLE_GMP=1;CGAL_NDEBUG"
  COMPILE_OPTIONS "-O2;-frounding-math")

denkai_library(denkai_mesh
  SOURCES cell.cpp delaunay.cpp division.cpp lattice.cpp locator.cpp mesh.cpp mesher.cpp
          nodes.cpp places.cpp refinement.cpp
  PUBLIC denkai_geometry)
target_include_directories(denkai_mesh SYSTEM PRIVATE ${CGAL_HEADERS})
