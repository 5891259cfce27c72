denkai_library(denkai_post
  SOURCES coarsening.cpp conic.cpp contour_path.cpp contours.cpp descriptions.cpp faces.cpp facets.cpp
          field_lines.cpp field_mesh.cpp field_sampler.cpp level_set.cpp levels.cpp overview.cpp scenery.cpp
          slice.cpp spikes.cpp thinning.cpp volume.cpp
  PUBLIC denkai_mesh denkai_messages
  PRIVATE denkai_model denkai_model3d)
