denkai_library(denkai_geometry
  SOURCES arrangement.cpp box_tree.cpp congruence.cpp curve.cpp figure.cpp form.cpp guides.cpp
          intersection.cpp layout.cpp plots.cpp solid.cpp
  PUBLIC denkai_base)
