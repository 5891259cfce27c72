denkai_library(denkai_geometry
  SOURCES arrangement.cpp bodies.cpp box3_tree.cpp box_tree.cpp faceting.cpp congruence.cpp curve.cpp figure.cpp form.cpp guides.cpp
          intersection.cpp layout.cpp plots.cpp polyhedron.cpp solid.cpp triangles.cpp
  PUBLIC denkai_base)
