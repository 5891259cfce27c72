# Gmsh is loaded when first needed, so only its header is used here.
find_path(GMSH_HEADERS gmshc.h REQUIRED)

denkai_library(denkai_gmsh
  SOURCES gmsh.cpp process.cpp step.cpp
  PUBLIC denkai_geometry
  PRIVATE ${CMAKE_DL_LIBS})
target_include_directories(denkai_gmsh SYSTEM PUBLIC ${GMSH_HEADERS})
