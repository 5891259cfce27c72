denkai_library(denkai_model3d
  SOURCES assembly.cpp creases.cpp gauge.cpp model.cpp quantities.cpp shapes.cpp skin.cpp
  PUBLIC denkai_model)
