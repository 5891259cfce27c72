denkai_library(core_test_support
  SOURCES support/each_method.cpp support/curves.cpp support/polarised_problems.cpp support/problems.cpp
          support/refusals.cpp support/singular_problems.cpp support/sketch.cpp
          support/smooth_problems.cpp support/survey.cpp
  PUBLIC denkai_core GTest::gmock)
target_compile_options(core_test_support PRIVATE -O1)

denkai_test(core_test
  SOURCES agreement_test.cpp choice_test.cpp coverage_test.cpp outputs_test.cpp polarization_test.cpp solve_test.cpp
          periodic_test.cpp support/periodic_problems.cpp
          bem/compression_test.cpp bem/coverage_test.cpp bem/kernels_test.cpp bem/plates_test.cpp
          bem/slit_weight_test.cpp
          fem/elements_test.cpp fem/field_intensity_test.cpp linalg/cholesky_test.cpp
          linalg/lu_test.cpp mesh/random_shapes_test.cpp
          model/curves_test.cpp model/expression_test.cpp model/validation_test.cpp
          post/conic_test.cpp post/field_test.cpp post/flux_lines_test.cpp
  LIBRARIES core_test_support denkai_bem denkai_fem denkai_post)

denkai_test(plots_test SOURCES geometry/plots_test.cpp LIBRARIES denkai_geometry)

denkai_test(volume_test SOURCES post/faces_test.cpp post/volume_test.cpp LIBRARIES denkai_post)

denkai_library(magnetic_test_support
  SOURCES magnetic/eddy_problems.cpp magnetic/magnetic_sketch.cpp magnetic/static_problems.cpp
          magnetic/steel.cpp
  PUBLIC core_test_support)
target_compile_options(magnetic_test_support PRIVATE -O1)

denkai_test(magnetic_test
  SOURCES magnetic/coverage_test.cpp magnetic/curves_test.cpp magnetic/devices_test.cpp
  LIBRARIES magnetic_test_support)

denkai_test(grid_test
  SOURCES grid/coverage_test.cpp grid/interfaces_test.cpp grid/scenes.cpp
  LIBRARIES magnetic_test_support denkai_grid denkai_post)

denkai_library(solid_test_support
  SOURCES solid/assemblies.cpp solid/closed_forms.cpp solid/magnetic_twins.cpp solid/sculpture.cpp
          solid/twins.cpp
  PUBLIC core_test_support denkai_model3d)
target_compile_options(solid_test_support PRIVATE -O1)

denkai_test(solid_test
  SOURCES solid/fem_test.cpp solid/grid_test.cpp solid/shapes_test.cpp
  LIBRARIES solid_test_support)

denkai_test(facets_test
  SOURCES solid/facets_test.cpp solid/step_test.cpp solid/surfaces.cpp
  LIBRARIES core_test_support denkai_gmsh)

denkai_test(bem3d_test
  SOURCES solid/bem_test.cpp solid/kernels_test.cpp
  LIBRARIES solid_test_support denkai_bem3d)

denkai_test(mesh3d_test
  SOURCES mesh3d/audit.cpp mesh3d/mesher_test.cpp mesh3d/scenes.cpp support/problems.cpp
  LIBRARIES denkai_mesh3d)
