# The libraries, all from the system.
#
# The program links the numerical ones statically where their archives exist, since loading them takes longer than
# many whole simulations. It takes OpenBLAS's build without threads, since ibisim runs whole jobs in parallel.
# libibisim links them as shared objects.

find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_path(CBLAS_INCLUDE_DIR cblas.h PATH_SUFFIXES openblas-serial openblas REQUIRED)
find_package(Threads REQUIRED)

add_library(dependency_headers INTERFACE)
target_include_directories(dependency_headers SYSTEM INTERFACE ${KLU_INCLUDE_DIR} ${CBLAS_INCLUDE_DIR})

add_library(static_dependencies INTERFACE)
add_library(shared_dependencies INTERFACE)
foreach(name klu amd colamd btf suitesparseconfig lapacke openblas fftw3 jansson)
  find_library(${name}_LIBRARY NAMES lib${name}.a ${name} PATH_SUFFIXES ${name}-serial REQUIRED)
  target_link_libraries(static_dependencies INTERFACE ${${name}_LIBRARY})
  target_link_libraries(shared_dependencies INTERFACE ${name})
endforeach()
target_link_libraries(static_dependencies INTERFACE -l:libgfortran.so.5 Threads::Threads ${CMAKE_DL_LIBS} m)
target_link_libraries(shared_dependencies INTERFACE Threads::Threads ${CMAKE_DL_LIBS} m)
