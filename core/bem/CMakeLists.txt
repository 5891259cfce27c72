denkai_library(denkai_bem
  SOURCES adaptation.cpp backing.cpp basis.cpp boundary.cpp closure.cpp compression.cpp
          constant_solver.cpp correction.cpp curve_misfit.cpp division.cpp enrichment.cpp
          evaluation.cpp far_field.cpp force.cpp functional.cpp influence.cpp layers.cpp level.cpp
          moments.cpp outputs.cpp panel.cpp
          picture.cpp reach.cpp relief.cpp sampler.cpp slit_weight.cpp snapshot.cpp
          solver.cpp sources.cpp space.cpp system.cpp trace.cpp
  PUBLIC denkai_hmatrix denkai_method)
