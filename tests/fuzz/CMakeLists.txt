# libFuzzer comes only with clang, so the parsers are compiled a second time, by commands of our own.
find_program(FUZZ_COMPILER clang++-16 REQUIRED)

set(harness attachment.cpp mutator.cpp targets.cpp)
list(TRANSFORM harness PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
set(sources ${harness})
foreach(library denkai_expression denkai_read)
  get_target_property(folder ${library} SOURCE_DIR)
  get_target_property(own ${library} SOURCES)
  list(TRANSFORM own PREPEND ${folder}/)
  list(APPEND sources ${own})
endforeach()
# The first two parse nothing, and attachment.cpp stands in for the third.
list(FILTER sources EXCLUDE REGEX "/(config|credentials|file_paths)\\.cpp$")

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
foreach(source ${sources})
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
  string(MAKE_C_IDENTIFIER ${name} object)
  set(object ${CMAKE_CURRENT_BINARY_DIR}/${object}.o)
  add_custom_command(OUTPUT ${object} DEPENDS ${source} fuzz_headers DEPFILE ${object}.d
    COMMAND ${CMAKE_CXX_COMPILER_LAUNCHER} ${FUZZ_COMPILER} -std=c++20 -O1 -gline-tables-only
            ${sanitizers} -DNDEBUG -D_GLIBCXX_ASSERTIONS -I${PROJECT_SOURCE_DIR}
            -isystem ${PROJECT_BINARY_DIR}/proto -MD -MF ${object}.d -c ${source} -o ${object}
    COMMENT "Instrumenting ${name}" VERBATIM)
  list(APPEND objects ${object})
endforeach()
# Orders the objects after the generated headers, without rebuilding them when the archive changes.
add_custom_target(fuzz_headers)
add_dependencies(fuzz_headers denkai_job_messages)

set(fuzzer ${PROJECT_BINARY_DIR}/tests/bin/fuzzer)
set(libraries denkai_model denkai_geometry denkai_base denkai_job_messages denkai_messages)
list(TRANSFORM libraries REPLACE "(.+)" "$<TARGET_FILE:\\1>" OUTPUT_VARIABLE archives)
add_custom_command(OUTPUT ${fuzzer} DEPENDS ${objects} ${libraries}
  COMMAND ${FUZZ_COMPILER} ${sanitizers} ${objects} ${archives} ${PROTOBUF_ARCHIVE}
          ${YAML_CPP_ARCHIVE} ${UTF8PROC_ARCHIVE} $<TARGET_FILE:fmt::fmt> -o ${fuzzer}
  COMMENT "Linking the fuzzer" VERBATIM)
add_custom_target(fuzz ALL DEPENDS ${fuzzer})

# Never built: it gives the lint these sources' flags.
add_library(fuzz_harness OBJECT EXCLUDE_FROM_ALL ${harness})
target_link_libraries(fuzz_harness PRIVATE denkai_options denkai_read)

foreach(entry expression:30000 unit:30000 text:10000 job:1500 bh:2000 polarization:1000 dxf:1000
              femm:500 gmsh:2000 stl:2000 step:2000)
  string(REPLACE ":" ";" entry ${entry})
  list(GET entry 0 name)
  list(GET entry 1 runs)
  add_test(NAME Fuzz.${name}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run ${PROJECT_BINARY_DIR} --runs ${runs} ${name})
  set_tests_properties(Fuzz.${name} PROPERTIES TIMEOUT 600)
endforeach()
