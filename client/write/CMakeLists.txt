find_package(nlohmann_json REQUIRED)

denkai_library(denkai_write
  SOURCES base64.cpp contours_json.cpp csv.cpp engineering.cpp field_nodes.cpp
          file_names.cpp json.cpp
          magnetic_summary.cpp msh.cpp phasors.cpp progress.cpp result_folder.cpp result_names.cpp
          server_status.cpp spice.cpp sweep_columns.cpp sweep_tables.cpp
          tables.cpp terminal.cpp vtu.cpp
  PUBLIC denkai_job_messages
  PRIVATE denkai_job denkai_model denkai_post nlohmann_json::nlohmann_json)
