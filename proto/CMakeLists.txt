find_package(Protobuf REQUIRED)
find_package(Threads REQUIRED)

# The archive, because each shared library adds to the start-up of every run.
find_library(PROTOBUF_ARCHIVE libprotobuf.a REQUIRED)

add_library(denkai_messages STATIC denkai/v1/problem.proto denkai/v1/result.proto)
protobuf_generate(TARGET denkai_messages)
target_include_directories(denkai_messages SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(denkai_messages PUBLIC ${PROTOBUF_ARCHIVE} Threads::Threads)
