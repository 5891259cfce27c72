# What every target written in this project shares.
add_library(denkai_options INTERFACE)
target_include_directories(denkai_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(denkai_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
  $<$<BOOL:${DENKAI_WERROR}>:-Werror>)

find_package(fmt REQUIRED)
target_link_libraries(denkai_options INTERFACE fmt::fmt)

# denkai_library(NAME SOURCES file... [PUBLIC library...] [PRIVATE library...])
function(denkai_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(${name} STATIC ${arg_SOURCES})
  target_link_libraries(${name} PUBLIC denkai_options ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

# denkai_test(NAME SOURCES file... LIBRARIES library...)
function(denkai_test name)
  cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_compile_options(${name} PRIVATE -O1)  # quicker to compile, and the work is in the libraries
  target_link_libraries(${name} PRIVATE denkai_options ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()
