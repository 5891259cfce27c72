denkai_library(denkai_fem
  SOURCES adaptation.cpp area_rule.cpp basis.cpp coil_outputs.cpp drops.cpp element.cpp equation.cpp
          estimator.cpp evaluation.cpp exterior.cpp field_intensity.cpp film.cpp film_errors.cpp
          functional.cpp harmonic.cpp integrals.cpp newton.cpp peak.cpp primal.cpp robin.cpp
          saturation.cpp skin.cpp snapshot.cpp solver.cpp sources.cpp space.cpp state.cpp
          stiffness.cpp sweep.cpp system.cpp tails.cpp ties.cpp work.cpp
  PUBLIC denkai_method)
