denkai_library(denkai_geometry
  SOURCES arrangement.cpp box_tree.cpp curve.cpp figure.cpp guides.cpp intersection.cpp
          layout.cpp
  PUBLIC denkai_base)
