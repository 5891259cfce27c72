add_subdirectory(model)

denkai_library(denkai_core SOURCES errors.cpp PUBLIC denkai_messages)
