cmake_minimum_required(VERSION 4.4)
project(ibisim VERSION 0.1.0 DESCRIPTION "Signal-integrity transient simulator for IBIS models" LANGUAGES C)

if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION VERSION_LESS 16)
  message(FATAL_ERROR "ibisim needs GCC 16, and ${CMAKE_C_COMPILER} is ${CMAKE_C_COMPILER_VERSION}. "
    "A build folder keeps its first compiler, so delete ${PROJECT_BINARY_DIR} to change it. See docs/library.md.")
endif()

set(IBISIM_SANITIZE OFF CACHE STRING "ON for AddressSanitizer and UndefinedBehaviorSanitizer, or thread for ThreadSanitizer")
option(IBISIM_WERROR "Make warnings in src/ errors" OFF)
option(IBISIM_TESTS "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 23)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_DEFAULT_SOURCE _XOPEN_SOURCE=700)
add_compile_options(-fno-math-errno)
if(IBISIM_SANITIZE)
  include(cmake/sanitizers.cmake)
endif()

# Structs are often set from their first few members, and the rest are meant to be zero.
set(IBISIM_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers $<$<BOOL:${IBISIM_WERROR}>:-Werror>)
# An enum is C's way to name an integer constant, so it may be used in arithmetic.
list(APPEND IBISIM_WARNINGS $<$<C_COMPILER_ID:Clang>:-Wno-enum-enum-conversion>
  $<$<C_COMPILER_ID:Clang>:-Wno-enum-float-conversion>)

include(cmake/dependencies.cmake)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER core_sources EXCLUDE REGEX "/src/(cli|jobs|library)/")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2_sources ${core_sources})
  list(FILTER avx2_sources INCLUDE REGEX "/(kernels/avx2|lane_[a-z_]+)\\.c$")
  set_property(SOURCE ${avx2_sources} APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma -ffp-contract=fast)
  set_property(SOURCE src/base/kernels/avx512.c APPEND PROPERTY COMPILE_OPTIONS -mavx512f -mavx512dq -mfma -ffp-contract=fast)
else()
  list(FILTER core_sources EXCLUDE REGEX "/kernels/avx")
endif()
# The loops that run on every step, or on every byte of input, are worth unrolling and vectorising.
set_property(SOURCE src/base/decode.c src/base/dense.c src/devices/common/delay.c src/devices/common/lane_delay.c src/devices/line/line.c src/solver/sheet.c src/base/resample.c
  APPEND PROPERTY COMPILE_OPTIONS $<$<NOT:$<BOOL:${IBISIM_SANITIZE}>>:-O3>)
# So are those over the samples and the small matrices of a fit.
set_property(SOURCE src/fit/complex_matrix.c src/fit/least_squares.c src/fit/spectrum.c src/fit/vector_fit.c
  APPEND PROPERTY COMPILE_OPTIONS $<$<NOT:$<BOOL:${IBISIM_SANITIZE}>>:-O3>)
# Most loops of a time step run only a few times, which does not repay the padding that would align them.
file(GLOB_RECURSE stepping_sources src/solver/*.c src/devices/*.c)
set_property(SOURCE ${stepping_sources} APPEND PROPERTY COMPILE_OPTIONS $<$<C_COMPILER_ID:GNU>:-falign-loops=1>)
# Dual numbers are passed as vectors only to functions that are always inlined, so no calling convention is at stake.
file(GLOB transistor_sources src/*/transistor/*.c)
set_property(SOURCE ${transistor_sources} APPEND PROPERTY COMPILE_OPTIONS -Wno-psabi
  $<$<NOT:$<BOOL:${IBISIM_SANITIZE}>>:-O3> -ffp-contract=fast)
# The field solver's points are finite, so their products need no call to handle infinities.
file(GLOB field_sources src/field/*.c)
set_property(SOURCE ${field_sources} APPEND PROPERTY COMPILE_OPTIONS $<$<C_COMPILER_ID:GNU>:-fcx-limited-range>)
# Fits need no such call either, but their divisions keep their whole range.
file(GLOB_RECURSE fit_sources src/fit/*.c)
set_property(SOURCE ${fit_sources} APPEND PROPERTY COMPILE_OPTIONS $<$<C_COMPILER_ID:GNU>:-fcx-fortran-rules>)
add_library(ibisim_core STATIC ${core_sources})
# Its calls bind to its own functions. libibisim hides them, and the tests' shared object does not.
set_target_properties(ibisim_core PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET protected)
target_include_directories(ibisim_core PUBLIC src include)
target_compile_definitions(ibisim_core PUBLIC IBISIM_VERSION="${PROJECT_VERSION}")
target_compile_options(ibisim_core PRIVATE ${IBISIM_WARNINGS})
target_link_libraries(ibisim_core PUBLIC dependency_headers)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS src/cli/*.c src/jobs/*.c)
add_executable(ibisim ${cli_sources})
target_include_directories(ibisim PRIVATE ${PROJECT_BINARY_DIR}/generated)
# Each file in these folders defines one command or file format, named after it.
foreach(kind command format)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src/cli/${kind}s src/cli/${kind}s/*.c)
  list(TRANSFORM files REPLACE "(.*)\\.c$" "ENTRY(\\1_${kind})\n")
  string(JOIN "" entries ${files})
  file(CONFIGURE OUTPUT generated/${kind}s.def CONTENT "${entries}")
endforeach()
target_compile_options(ibisim PRIVATE ${IBISIM_WARNINGS})
target_link_libraries(ibisim PRIVATE ibisim_core program_dependencies)
target_link_options(ibisim PRIVATE $<$<BOOL:${IBISIM_SANITIZE}>:-no-pie>) # it has a record of each string to relocate

file(GLOB library_sources CONFIGURE_DEPENDS src/library/*.c)
add_library(libibisim SHARED ${library_sources})
set_target_properties(libibisim PROPERTIES OUTPUT_NAME ibisim EXPORT_NAME ibisim VERSION ${PROJECT_VERSION} SOVERSION 0
  C_VISIBILITY_PRESET hidden)
target_compile_options(libibisim PRIVATE ${IBISIM_WARNINGS})
target_include_directories(libibisim PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(libibisim PRIVATE ibisim_core library_dependencies)
# It exports only ibisim.h. It stays loaded, since FFTW's planner and OpenBLAS's buffers are kept for the process.
target_link_options(libibisim PRIVATE LINKER:--exclude-libs,ALL,-z,nodelete)
add_subdirectory(examples/library)

if(IBISIM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

file(GLOB parts CONFIGURE_DEPENDS cmake/parts/*.cmake)
foreach(part ${parts})
  include(${part})
endforeach()
