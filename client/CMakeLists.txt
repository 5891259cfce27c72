include(embed.cmake)
find_package(CLI11 REQUIRED)

add_subdirectory(draw)
add_subdirectory(read)
add_subdirectory(report)
add_subdirectory(session)
add_subdirectory(write)

add_executable(denkai main.cpp static_fmt.cpp
  commands/command_line.cpp commands/connect.cpp commands/interrupt.cpp commands/job_input.cpp
  commands/outcome.cpp commands/sweep_input.cpp commands/sweep_outcome.cpp
  commands/cancel.cpp commands/check.cpp commands/convert.cpp commands/delete.cpp
  commands/example.cpp
  commands/fetch.cpp commands/list.cpp commands/run.cpp commands/status.cpp commands/submit.cpp
  commands/watch.cpp)
target_link_libraries(denkai PRIVATE denkai_read denkai_report denkai_write denkai_session denkai_job denkai_post
  CLI11::CLI11)
set_source_files_properties(commands/command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS DENKAI_VERSION="${PROJECT_VERSION}")

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.yaml)
denkai_embed(denkai example_files ${examples})

# Loading and relocating would otherwise take as long as a small job does to solve.
target_link_options(denkai PRIVATE -no-pie -static-libstdc++ -static-libgcc
  LINKER:--as-needed LINKER:--gc-sections)

install(TARGETS denkai)
install(FILES ${examples} DESTINATION ${CMAKE_INSTALL_DATADIR}/denkai/examples)
install(FILES ${PROJECT_SOURCE_DIR}/docs/job.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/denkai)
