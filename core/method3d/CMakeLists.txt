denkai_library(denkai_method3d
  SOURCES field_builder.cpp profile_table.cpp
  PUBLIC denkai_method denkai_model3d)
