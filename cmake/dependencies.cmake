# The libraries, all from the system, gathered in one target.
#
# The numerical ones are linked statically where their archives exist: loading them as shared objects takes longer
# than many whole simulations. OpenBLAS is the build without threads, since ibisim runs whole jobs in parallel.

function(find_archive_first variable name)
  find_library(${variable} NAMES lib${name}.a ${name} PATH_SUFFIXES ${ARGN} REQUIRED)
endfunction()

find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_path(CBLAS_INCLUDE_DIR cblas.h PATH_SUFFIXES openblas-serial openblas REQUIRED)
foreach(name klu amd colamd btf suitesparseconfig lapacke fftw3 jansson)
  find_archive_first(${name}_LIBRARY ${name})
endforeach()
find_archive_first(openblas_LIBRARY openblas openblas-serial)
find_package(Threads REQUIRED)

add_library(ibisim_dependencies INTERFACE)
target_include_directories(ibisim_dependencies SYSTEM INTERFACE ${KLU_INCLUDE_DIR} ${CBLAS_INCLUDE_DIR})
target_link_libraries(ibisim_dependencies INTERFACE
  ${klu_LIBRARY} ${amd_LIBRARY} ${colamd_LIBRARY} ${btf_LIBRARY} ${suitesparseconfig_LIBRARY}
  ${lapacke_LIBRARY} ${openblas_LIBRARY} ${fftw3_LIBRARY} ${jansson_LIBRARY}
  -l:libgfortran.so.5 Threads::Threads m)
