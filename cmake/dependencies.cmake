# The libraries, all from the system, as the targets program_dependencies and library_dependencies.
#
# Each is linked from its archive where a trial shows that this works, and otherwise as a shared object. The program
# then starts sooner, since loading them takes longer than many whole simulations. libibisim gets private copies,
# whose state no other part of its host can reach.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# ibisim divides its own work among the cores, so it takes OpenBLAS's build without threads where there is a choice.
find_path(SERIAL_OPENBLAS_PC_DIR openblas.pc NO_DEFAULT_PATH PATHS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES}
  PATH_SUFFIXES openblas-serial/pkgconfig)
if(SERIAL_OPENBLAS_PC_DIR)
  set(ENV{PKG_CONFIG_PATH} "$ENV{PKG_CONFIG_PATH}:${SERIAL_OPENBLAS_PC_DIR}")
endif()
pkg_check_modules(BLAS REQUIRED lapacke openblas)
pkg_check_modules(FFTW REQUIRED fftw3)
pkg_check_modules(JSON REQUIRED jansson)
pkg_check_modules(GEOS REQUIRED geos>=3.10) # only its header: src/layout/polygons.c loads it for a board with zones
pkg_check_modules(KLU QUIET KLU)
if(NOT KLU_FOUND) # SuiteSparse before version 7 does not describe itself
  find_path(KLU_HEADER_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
  set(KLU_INCLUDE_DIRS ${KLU_HEADER_DIR})
  set(KLU_LIBRARIES klu)
  set(KLU_STATIC_LIBRARIES klu amd colamd btf suitesparseconfig)
endif()
pkg_check_modules(CHOLMOD QUIET CHOLMOD)
if(NOT CHOLMOD_FOUND)
  set(CHOLMOD_LIBRARIES cholmod)
endif()
set(CHOLMOD_STATIC_LIBRARIES cholmod ${KLU_STATIC_LIBRARIES}) # the parts that are used need no more than KLU does

# What each trial links: enough to draw in the parts that ibisim uses.
set(KLU_SYMBOLS klu_analyze klu_factor)
set(CHOLMOD_SYMBOLS cholmod_start cholmod_amd cholmod_rowfac cholmod_rowcolcounts cholmod_triplet_to_sparse)
set(CHOLMOD_TRIAL_OPTIONS cholmod_error omp_get_max_threads) # which wrapped_cholmod.c stands in for
list(TRANSFORM CHOLMOD_TRIAL_OPTIONS REPLACE "(.+)" "-Wl,--wrap=\\1,--defsym=__wrap_\\1=cholmod_start")
set(BLAS_SYMBOLS LAPACKE_dgeev LAPACKE_zgeev cblas_dgemm blas_memory_alloc)
set(FFTW_SYMBOLS fftw_plan_many_dft_r2c fftw_execute)
set(JSON_SYMBOLS json_loadb json_dump_callback)

# Sets `result` to the files named lib*`suffix` of some libraries. Those that have none stay names for the linker.
function(library_files result suffix names folders)
  list(REMOVE_ITEM names blas lapack) # these are whichever the system has chosen, and OpenBLAS is both
  list(REMOVE_ITEM names c m dl rt pthread) # the C library is always shared, and comes last
  set(files)
  foreach(name ${names})
    # SuiteSparse takes only a clock from OpenMP. Loading all of it would pin the process to one core wherever
    # OMP_PROC_BIND is set, as it often is on clusters. So its archive is sought among the compiler's own.
    set(more_folders)
    if(name STREQUAL gomp)
      set(more_folders ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
    endif()
    # The system's Fortran runtime, which its OpenBLAS was built for, is there even without a Fortran compiler.
    set(file_names lib${name}${suffix})
    if(name STREQUAL gfortran)
      set(file_names libgfortran.so.5)
    endif()
    find_library(FILE_OF_${name}${suffix} ${file_names} HINTS ${folders} ${more_folders})
    mark_as_advanced(FILE_OF_${name}${suffix})
    if(FILE_OF_${name}${suffix})
      set(name ${FILE_OF_${name}${suffix}})
    endif()
    list(REMOVE_ITEM files ${name}) # it must follow the last of those that need it
    list(APPEND files ${name})
  endforeach()
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# Sets `result` to what `user`, the program or the library, links for a package, and PACKAGE_ARCHIVES_FIT_user.
function(choose_files result package user)
  set(folders ${${package}_LIBRARY_DIRS} ${${package}_STATIC_LIBRARY_DIRS})
  library_files(files .a "${${package}_STATIC_LIBRARIES}" "${folders}")
  set(fit ${package}_ARCHIVES_FIT_${user})
  if(package STREQUAL KLU AND NOT CHOLMOD_ARCHIVES_FIT_${user})
    set(${fit} OFF) # a shared CHOLMOD would need names from KLU's archives, which are private
  elseif(NOT ${fit} AND files MATCHES "\\.a(;|$)") # a failure is tried again: the system may be mended
    list(TRANSFORM ${package}_SYMBOLS PREPEND "-Wl,--require-defined=" OUTPUT_VARIABLE options)
    list(APPEND options ${${package}_TRIAL_OPTIONS})
    if(user STREQUAL library)
      list(APPEND options -shared -Wl,--exclude-libs,ALL,-z,defs)
    endif()
    try_compile(${fit} SOURCE_FROM_CONTENT empty.c "int main(void) {}"
      LINK_OPTIONS ${options} LINK_LIBRARIES ${files} ${system_libraries})
  endif()
  if(NOT ${fit})
    library_files(files .so "${${package}_LIBRARIES}" "${folders}")
  endif()
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# src/base/wrapped_*.c stand in for these, in ibisim's code and in the archives.
set(wrapped malloc calloc realloc posix_memalign aligned_alloc memalign free blas_memory_alloc blas_memory_free
  __assert_fail fftw_assertion_failed xerbla_ LAPACKE_xerbla omp_get_max_threads _gfortran_concat_string)
list(TRANSFORM wrapped REPLACE "(.+)" "LINKER:--wrap=\\1,--undefined=__wrap_\\1")
# The linker also looks for the stand-ins on behalf of shared objects, and refuses hidden ones.
file(GLOB wrappers src/base/wrapped_*.c)
set_property(SOURCE ${wrappers} APPEND PROPERTY COMPILE_OPTIONS -fvisibility=default)

set(system_libraries ${CMAKE_THREAD_LIBS_INIT} ${CMAKE_DL_LIBS} m)
foreach(user program library)
  add_library(${user}_dependencies INTERFACE)
  foreach(package CHOLMOD KLU BLAS FFTW JSON)
    choose_files(${package}_FILES_${user} ${package} ${user})
    target_link_libraries(${user}_dependencies INTERFACE ${${package}_FILES_${user}})
  endforeach()
  target_link_libraries(${user}_dependencies INTERFACE ${system_libraries})
  target_link_options(${user}_dependencies INTERFACE ${wrapped} LINKER:--as-needed)
  if(NOT BLAS_ARCHIVES_FIT_${user} OR NOT FFTW_ARCHIVES_FIT_${user})
    message(WARNING "The ${user} shares OpenBLAS or FFTW with the rest of its process, as their archives do not link "
      "here. See \"Inside another program\" in docs/library.md for what is then not safe.")
  endif()
endforeach()

set(blas_buffer_bytes 0) # a shared OpenBLAS keeps its own buffers
if(BLAS_ARCHIVES_FIT_program)
  try_run(probe_status probe_built SOURCES ${CMAKE_CURRENT_LIST_DIR}/blas_buffer.c
    LINK_OPTIONS -Wl,--wrap=mmap LINK_LIBRARIES ${BLAS_FILES_program} ${system_libraries}
    RUN_OUTPUT_VARIABLE blas_buffer_bytes)
  if(NOT probe_built OR NOT probe_status EQUAL 0)
    message(FATAL_ERROR "cmake/blas_buffer.c could not learn the size of OpenBLAS's work buffer.")
  endif()
endif()
add_library(cmake_sources OBJECT EXCLUDE_FROM_ALL cmake/blas_buffer.c cmake/sanitizer_defaults.c) # only for scripts/lint
set_source_files_properties(src/base/wrapped_blas.c PROPERTIES COMPILE_DEFINITIONS BLAS_BUFFER_BYTES=${blas_buffer_bytes})

add_library(dependency_headers INTERFACE)
target_include_directories(dependency_headers SYSTEM INTERFACE
  ${KLU_INCLUDE_DIRS} ${BLAS_INCLUDE_DIRS} ${FFTW_INCLUDE_DIRS} ${JSON_INCLUDE_DIRS} ${GEOS_INCLUDE_DIRS})
