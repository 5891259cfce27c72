find_package(spdlog REQUIRED)

denkai_library(denkai_log SOURCES log.cpp PRIVATE denkai_core spdlog::spdlog)
