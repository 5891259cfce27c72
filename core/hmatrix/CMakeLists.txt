denkai_library(denkai_hmatrix
  SOURCES clusters.cpp crosses.cpp matrix.cpp operator.cpp schwarz.cpp solver.cpp
  PUBLIC denkai_linalg)
