foreach(suite composites contours dxf electrodes examples exports femm files gmsh magnetics mixed pictures
    regions report schema server solids
    sweep usage)
  add_test(NAME Cli.${suite} COMMAND ${DENKAI_PYTHON} -B -m unittest -v ${suite}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Cli.${suite} PROPERTIES
    ENVIRONMENT PROGRAMS=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 600)
endforeach()
