# Archives, which start faster. The serial OpenBLAS starts no threads of its own.
find_path(SUITESPARSE_HEADERS cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
foreach(name cholmod amd camd colamd ccolamd suitesparseconfig)
  find_library(${name}_ARCHIVE lib${name}.a REQUIRED)
  list(APPEND solver_libraries ${${name}_ARCHIVE})
endforeach()
find_library(OPENBLAS_ARCHIVE libopenblas.a PATH_SUFFIXES openblas-serial REQUIRED)
find_library(METIS_LIBRARY NAMES metis libmetis.so.5 REQUIRED)

denkai_library(denkai_linalg
  SOURCES conjugate_gradients.cpp dense.cpp dense_lu.cpp gmres.cpp legendre.cpp
          sparse_cholesky.cpp sparse_lu.cpp sparse_matrix.cpp
  PUBLIC denkai_base
  PRIVATE ${solver_libraries} ${OPENBLAS_ARCHIVE} ${METIS_LIBRARY} gomp)
target_include_directories(denkai_linalg SYSTEM PRIVATE ${SUITESPARSE_HEADERS})
target_compile_options(denkai_linalg PUBLIC -fopenmp-simd)
