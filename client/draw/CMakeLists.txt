# Archives, as loading shared libraries would slow every start, with or without a picture.
find_package(PkgConfig REQUIRED)
pkg_check_modules(FREETYPE REQUIRED QUIET freetype2 libpng)
set(archives ${FREETYPE_STATIC_LIBRARIES})
list(REMOVE_ITEM archives m)
list(TRANSFORM archives REPLACE "(.+)" "-l:lib\\1.a")
find_file(DENKAI_FONT_FILE DejaVuSans.ttf PATHS /usr/share/fonts/truetype/dejavu REQUIRED)

denkai_library(denkai_draw
  SOURCES captions.cpp chart.cpp colours.cpp encoding.cpp equipotentials.cpp face_image.cpp
          field_image.cpp font.cpp frame.cpp labels.cpp markers.cpp painted_faces.cpp pictures.cpp
          plain_electrodes.cpp png.cpp scales.cpp shades.cpp slices.cpp solid_image.cpp svg.cpp
  PUBLIC denkai_post
  PRIVATE denkai_expression denkai_model denkai_model3d denkai_write ${archives})
target_include_directories(denkai_draw SYSTEM PRIVATE ${FREETYPE_INCLUDE_DIRS})
set_source_files_properties(font.cpp PROPERTIES
  COMPILE_DEFINITIONS DENKAI_FONT_FILE="${DENKAI_FONT_FILE}")
