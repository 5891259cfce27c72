denkai_library(denkai_post
  SOURCES field_mesh.cpp field_sampler.cpp
  PUBLIC denkai_geometry denkai_messages
  PRIVATE denkai_model)
