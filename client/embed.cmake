# denkai_embed(TARGET FUNCTION file...)
# Defines one of the functions in embedded_files.h, which then returns these text files.
function(denkai_embed target function)
  set(entries "")
  foreach(path IN LISTS ARGN)
    cmake_path(GET path STEM name)
    file(READ ${path} text)
    string(APPEND entries "{\"${name}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})

  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "client/embedded_files.h"

std::span<const denkai::client::EmbeddedFile> denkai::client::@function@() {
  static constexpr EmbeddedFile files[] = {
@entries@};
  return files;
}
]])
  target_sources(${target} PRIVATE ${source})
endfunction()
