find_package(nlohmann_json REQUIRED)

denkai_library(denkai_report
  SOURCES bh_curves.cpp curve_plots.cpp curve_ranges.cpp faces_data.cpp packing.cpp
          reduced_field.cpp report.cpp sweep_charts.cpp sweep_report.cpp tables.cpp view_data.cpp
          visuals.cpp volume_data.cpp
  PRIVATE denkai_draw denkai_model denkai_write nlohmann_json::nlohmann_json)

# The scripts are joined in this order.
set(page page.html style.css dom.js numbers.js charts.js electrodes.js magnetics.js field.js layer.js
  camera.js raster.js labels.js view.js readout.js controls.js volume.js slice.js faces.js
  depth_image.js solids.js spatial_controls.js main.js)
list(TRANSFORM page PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/page/)
denkai_embed(denkai_report report_files ${page})
