# FindPython keeps what it found for another interpreter.
if(NOT SRANK_PYTHON STREQUAL srank_python_before)
  get_property(cached DIRECTORY PROPERTY CACHE_VARIABLES)
  list(FILTER cached INCLUDE REGEX "^_?(Python|PYTHON)_")
  foreach(name ${cached})
    unset(${name} CACHE)
  endforeach()
  set(srank_python_before ${SRANK_PYTHON} CACHE INTERNAL "")
endif()
set(Python_EXECUTABLE ${SRANK_PYTHON})
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
# A pybind11 that pip has installed goes before the system's.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir OUTPUT_VARIABLE pybind11_hint
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.9 REQUIRED CONFIG HINTS ${pybind11_hint})

set(packages ${PROJECT_BINARY_DIR}/python)
file(GLOB native_sources CONFIGURE_DEPENDS native/*.cpp)
Python_add_library(srank_python MODULE WITH_SOABI ${native_sources})
target_link_libraries(srank_python PRIVATE srank_commands pybind11::headers)
target_compile_options(srank_python PRIVATE $<$<CONFIG:Release>:-O1>) # nothing here is hot, and it builds faster
srank_compile_together(srank_python)
set_target_properties(srank_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${packages}/srank
                      UNITY_BUILD_BATCH_SIZE 0)
srank_loads_from(srank_python native/${CMAKE_INSTALL_LIBDIR} ../../lib) # in a wheel, and in the build tree
add_dependencies(srank_python srank_cli)

file(GLOB python_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} _srank_command.py srank/*.py*)
foreach(source ${python_sources} srank/py.typed)
  add_custom_command(OUTPUT ${packages}/${source} DEPENDS ${source}
                     COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${packages}/${source})
  list(APPEND python_copies ${packages}/${source})
  cmake_path(GET source PARENT_PATH folder)
  install(FILES ${source} DESTINATION ../../${folder} COMPONENT wheel EXCLUDE_FROM_ALL)
endforeach()
add_custom_target(srank_python_package ALL DEPENDS ${python_copies})
add_dependencies(srank_python_package srank_python)

# The three lines of PythonLayout, with paths from this file's folder.
file(CONFIGURE OUTPUT ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/srank/python-layout.txt
     CONTENT "../../python\n../../bin/srank\n@SRANK_PYTHON@\n" @ONLY)

# In a wheel, the prefix is the folder srank/native, and this component adds the package around it.
file(RELATIVE_PATH to_prefix /prefix/${CMAKE_INSTALL_LIBDIR}/srank /prefix)
file(CONFIGURE OUTPUT python-layout.txt CONTENT "@to_prefix@../..\n@to_prefix@bin/srank\npython3\n" @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/python-layout.txt DESTINATION ${CMAKE_INSTALL_LIBDIR}/srank
        COMPONENT wheel EXCLUDE_FROM_ALL)
install(TARGETS srank_python LIBRARY DESTINATION .. COMPONENT wheel EXCLUDE_FROM_ALL)
