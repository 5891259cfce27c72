denkai_library(denkai_mesh3d
  SOURCES chart.cpp cover.cpp crossings.cpp demands.cpp faces.cpp filling.cpp fragments.cpp
          framework.cpp improvement.cpp lengths.cpp mesher.cpp octree.cpp painting.cpp panelling.cpp
          paving.cpp recovery.cpp shell.cpp triangulation.cpp volume.cpp web.cpp wire.cpp
  PUBLIC denkai_gmsh denkai_model3d
  PRIVATE denkai_mesh)
