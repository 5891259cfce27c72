denkai_test(core_test
  SOURCES coverage_test.cpp solve_test.cpp
          fem/elements_test.cpp fem/field_intensity_test.cpp mesh/random_shapes_test.cpp
          model/expression_test.cpp model/validation_test.cpp
          post/conic_test.cpp post/field_test.cpp
          support/problems.cpp support/singular_problems.cpp support/sketch.cpp
          support/smooth_problems.cpp
  LIBRARIES denkai_core denkai_fem denkai_post)
