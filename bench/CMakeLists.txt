add_executable(contour_bench contours.cpp)
target_link_libraries(contour_bench PRIVATE denkai_core denkai_post denkai_read)

add_executable(meshing_bench meshing.cpp)
target_link_libraries(meshing_bench PRIVATE denkai_mesh3d)

add_executable(load_bench load.cpp)
target_link_libraries(load_bench PRIVATE denkai_read denkai_session)

add_executable(kernel_bench kernels.cpp machine.cpp)
target_link_libraries(kernel_bench PRIVATE denkai_bem3d denkai_fem denkai_grid denkai_read)
# The peak needs unrolled loops, with each multiplication and addition fused.
set_source_files_properties(machine.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
