# Gmsh is loaded when first needed, so only its header is used here.
find_path(GMSH_HEADERS gmshc.h REQUIRED)

denkai_library(denkai_mesh3d
  SOURCES box_tree.cpp chart.cpp cover.cpp crossings.cpp demands.cpp faces.cpp filling.cpp
          fragments.cpp gmsh.cpp improvement.cpp lengths.cpp mesher.cpp octree.cpp paving.cpp
          process.cpp recovery.cpp shell.cpp triangulation.cpp volume.cpp wire.cpp
  PUBLIC denkai_model3d
  PRIVATE denkai_mesh ${CMAKE_DL_LIBS})
target_include_directories(denkai_mesh3d SYSTEM PRIVATE ${GMSH_HEADERS})
