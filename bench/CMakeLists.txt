add_executable(contour_bench contours.cpp)
target_link_libraries(contour_bench PRIVATE denkai_core denkai_post denkai_read)

add_executable(meshing_bench meshing.cpp)
target_link_libraries(meshing_bench PRIVATE denkai_mesh3d)

add_executable(load_bench load.cpp)
target_link_libraries(load_bench PRIVATE denkai_read denkai_session)
