find_library(YAML_CPP_ARCHIVE NAMES libyaml-cpp.a yaml-cpp REQUIRED)

denkai_library(denkai_read
  SOURCES
    air_gap.cpp
    coils.cpp
    config.cpp
    credentials.cpp
    csv_header.cpp
    csv_heading.cpp
    csv_rows.cpp
    csv_table.cpp
    imports.cpp
    job_file.cpp
    node.cpp
    numbers.cpp
    overrides.cpp
    place.cpp
    polarizations.cpp
    sections.cpp
    shapes.cpp
    sweep.cpp
    table_files.cpp
    text.cpp
    units.cpp
    yaml.cpp
  PUBLIC denkai_expression denkai_geometry denkai_messages
  PRIVATE denkai_job_messages ${YAML_CPP_ARCHIVE})
