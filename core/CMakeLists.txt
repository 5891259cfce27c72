add_compile_options($<$<CONFIG:Release>:-O3> -fno-math-errno)

find_package(Threads REQUIRED)
denkai_library(denkai_base SOURCES errors.cpp heap.cpp parallel.cpp PUBLIC Threads::Threads)

add_subdirectory(bem)
add_subdirectory(bem3d)
add_subdirectory(fem)
add_subdirectory(fem3d)
add_subdirectory(geometry)
add_subdirectory(gmsh)
add_subdirectory(grid)
add_subdirectory(grid3d)
add_subdirectory(hmatrix)
add_subdirectory(linalg)
add_subdirectory(mesh)
add_subdirectory(mesh3d)
add_subdirectory(method)
add_subdirectory(method3d)
add_subdirectory(model)
add_subdirectory(model3d)
add_subdirectory(post)

denkai_library(denkai_core
  SOURCES accuracy.cpp choice.cpp forecast.cpp report.cpp solve.cpp
  PUBLIC denkai_base denkai_messages
  PRIVATE denkai_bem denkai_bem3d denkai_fem denkai_fem3d denkai_grid denkai_grid3d)
