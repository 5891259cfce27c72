find_package(yaml-cpp REQUIRED)

denkai_library(denkai_settings
  SOURCES config_file.cpp options.cpp settings.cpp
  PUBLIC denkai_job
  PRIVATE yaml-cpp)
