# Gmsh is loaded when first needed, so only its header is used here.
find_path(GMSH_HEADERS gmshc.h REQUIRED)

denkai_library(denkai_mesh3d
  SOURCES box_tree.cpp crossings.cpp demands.cpp faces.cpp filling.cpp fragments.cpp gmsh.cpp
          improvement.cpp lengths.cpp mesher.cpp octree.cpp process.cpp recovery.cpp shell.cpp
          triangulation.cpp volume.cpp
  PUBLIC denkai_model3d
  PRIVATE ${CMAKE_DL_LIBS})
target_include_directories(denkai_mesh3d SYSTEM PRIVATE ${GMSH_HEADERS})
