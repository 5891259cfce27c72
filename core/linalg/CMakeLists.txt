# Archives, which start faster.
find_path(SUITESPARSE_HEADERS amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_ARCHIVE libamd.a REQUIRED)
find_library(SUITESPARSE_CONFIG_ARCHIVE libsuitesparseconfig.a REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

denkai_library(denkai_linalg
  SOURCES conjugate_gradients.cpp dense.cpp dense_front.cpp dense_lu.cpp dense_product.cpp
          fronts.cpp gmres.cpp legendre.cpp ordering.cpp sparse_cholesky.cpp sparse_lu.cpp
          sparse_matrix.cpp
  PUBLIC denkai_base
  PRIVATE ${AMD_ARCHIVE} ${SUITESPARSE_CONFIG_ARCHIVE} ${METIS_LIBRARY})
target_include_directories(denkai_linalg SYSTEM PRIVATE ${SUITESPARSE_HEADERS})
target_compile_options(denkai_linalg PUBLIC -fopenmp-simd)
