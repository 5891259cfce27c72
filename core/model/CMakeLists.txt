denkai_library(denkai_expression
  SOURCES expression.cpp expression_interval.cpp expression_parser.cpp spelling.cpp)

denkai_library(denkai_model
  SOURCES bottlenecks.cpp boundary_value.cpp checks.cpp coil_quantity.cpp coils.cpp composites.cpp
          conditions.cpp enclosures.cpp points.cpp
          corners.cpp density_quantity.cpp device.cpp exponent.cpp force_quantity.cpp formulas.cpp
          gauge.cpp magnetic_region.cpp magnetization.cpp materials.cpp medium.cpp
          metal.cpp misfit.cpp model.cpp names.cpp open_space.cpp outputs.cpp plot.cpp
          goal.cpp plane_quantities.cpp point_quantities.cpp polarization.cpp quantities.cpp
          settings.cpp setup.cpp shapes.cpp ties.cpp
          unknown_fields.cpp
  PUBLIC denkai_expression denkai_linalg denkai_mesh denkai_messages)
