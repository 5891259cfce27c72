find_library(YAML_CPP_ARCHIVE NAMES libyaml-cpp.a yaml-cpp REQUIRED)
find_library(UTF8PROC_ARCHIVE NAMES libutf8proc.a utf8proc REQUIRED)

denkai_library(denkai_read
  SOURCES
    air_gap.cpp
    coils.cpp
    config.cpp
    credentials.cpp
    csv_columns.cpp
    csv_header.cpp
    csv_heading.cpp
    csv_numbers.cpp
    csv_rows.cpp
    csv_table.cpp
    femm/boundaries.cpp
    femm/conditions.cpp
    femm/convert.cpp
    femm/gaps.cpp
    femm/job_text.cpp
    femm/materials.cpp
    femm/model.cpp
    femm/regions.cpp
    femm/site.cpp
    file_paths.cpp
    imports.cpp
    job_file.cpp
    msh/boundaries.cpp
    msh/mesh.cpp
    msh/outlines.cpp
    msh/parser.cpp
    msh/scanner.cpp
    msh/shapes.cpp
    msh/validity.cpp
    legacy_encoding.cpp
    node.cpp
    numbers.cpp
    overrides.cpp
    place.cpp
    polarizations.cpp
    scan.cpp
    scan_fit.cpp
    scan_rows.cpp
    sections.cpp
    shapes.cpp
    sweep.cpp
    table_bh.cpp
    table_files.cpp
    table_polarization.cpp
    table_request.cpp
    text.cpp
    unicode.cpp
    units.cpp
    yaml.cpp
  PUBLIC denkai_expression denkai_geometry denkai_messages
  PRIVATE denkai_job_messages ${UTF8PROC_ARCHIVE} ${YAML_CPP_ARCHIVE})
