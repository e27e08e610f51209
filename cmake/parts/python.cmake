# The Python package. It loads the libibisim.so that lies beside it, which here and when installed is a link.
# PYTHONPATH=build/python uses it without installing.
include(GNUInstallDirs)
set(IBISIM_PYTHON_DIR "" CACHE STRING "Where to install the Python package; by default where Python looks under the prefix")

set(python_package ${PROJECT_BINARY_DIR}/python/ibisim)
file(GLOB python_files CONFIGURE_DEPENDS python/ibisim/*.py python/ibisim/py.typed)
file(MAKE_DIRECTORY ${python_package})
foreach(file ${python_files})
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${python_package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ../../libibisim.so ${python_package}/libibisim.so SYMBOLIC)

# The prefix may be given as late as `cmake --install`, so only then is the folder chosen.
install(CODE "
  set(python_files [[${python_files}]])
  set(python_folder [[${IBISIM_PYTHON_DIR}]])
  set(library [[${CMAKE_INSTALL_LIBDIR}/$<TARGET_SONAME_FILE_NAME:libibisim>]])
  set(work_folder [[${PROJECT_BINARY_DIR}/CMakeFiles/python-install]])
  include([[${PROJECT_SOURCE_DIR}/cmake/install_python.cmake]])")
