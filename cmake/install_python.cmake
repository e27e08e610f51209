# Run by `cmake --install`, with the variables that parts/python.cmake sets.
cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX NORMALIZE OUTPUT_VARIABLE prefix)

# Under /usr, Debian has one folder for all its Pythons. Under /usr/local, ~/.local or a virtual environment, each
# version has its own.
set(list_folders "import site; print(*site.getsitepackages(), site.getusersitepackages(), sep=';', end='')")
cmake_path(APPEND prefix lib OUTPUT_VARIABLE library_folder)
foreach(python ${prefix}/bin/python3 /usr/bin/python3)
  execute_process(COMMAND ${python} -c "${list_folders}" OUTPUT_VARIABLE folders ERROR_QUIET)
  foreach(folder ${folders})
    cmake_path(IS_PREFIX library_folder ${folder} NORMALIZE is_within)
    if(is_within AND NOT python_folder)
      set(python_folder ${folder})
    endif()
  endforeach()
endforeach()
if(NOT python_folder)
  set(python_folder lib/python3/dist-packages)
endif()

cmake_path(ABSOLUTE_PATH python_folder BASE_DIRECTORY ${prefix})
cmake_path(ABSOLUTE_PATH library BASE_DIRECTORY ${prefix})
cmake_path(RELATIVE_PATH library BASE_DIRECTORY ${python_folder}/ibisim)
file(MAKE_DIRECTORY ${work_folder})
file(CREATE_LINK ${library} ${work_folder}/libibisim.so SYMBOLIC)
file(INSTALL ${python_files} ${work_folder}/libibisim.so DESTINATION ${python_folder}/ibisim)
file(REMOVE_RECURSE ${work_folder})
