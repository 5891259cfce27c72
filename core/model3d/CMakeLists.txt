denkai_library(denkai_model3d
  SOURCES assembly.cpp contacts.cpp creases.cpp facets.cpp gauge.cpp model.cpp quantities.cpp
          roughness.cpp shapes.cpp skin.cpp step.cpp
  PUBLIC denkai_model
  PRIVATE denkai_gmsh)
