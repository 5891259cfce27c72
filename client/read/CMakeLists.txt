find_library(YAML_CPP_ARCHIVE NAMES libyaml-cpp.a yaml-cpp REQUIRED)

denkai_library(denkai_read
  SOURCES config.cpp job_file.cpp node.cpp numbers.cpp overrides.cpp place.cpp sections.cpp
          shapes.cpp text.cpp units.cpp yaml.cpp
  PUBLIC denkai_expression denkai_messages
  PRIVATE ${YAML_CPP_ARCHIVE})
