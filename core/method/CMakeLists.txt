denkai_library(denkai_method
  SOURCES bem_refusals.cpp electrodes.cpp estimate.cpp field_builder.cpp field_writer.cpp
          interface.cpp marking.cpp profile_table.cpp scales.cpp singularities.cpp table_use.cpp
  PUBLIC denkai_model)
