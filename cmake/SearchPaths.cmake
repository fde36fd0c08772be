# Where libraries are sought besides the usual places, and how srank's own files find them when they run.

# A module may tell only the compiler where its library is. The compiler then prefers it, so CMake must as well.
foreach(variable CPATH CPLUS_INCLUDE_PATH LIBRARY_PATH)
  string(REPLACE ":" ";" folders "$ENV{${variable}}")
  foreach(folder ${folders})
    cmake_path(ABSOLUTE_PATH folder)
    cmake_path(SET prefix NORMALIZE "${folder}/..")
    list(APPEND CMAKE_PREFIX_PATH ${prefix})
  endforeach()
endforeach()

# CMake finds the packages of an active conda environment by way of PATH. This adds its plain libraries, after the
# system's, since the environment is often there for another purpose.
if(DEFINED ENV{CONDA_PREFIX})
  list(APPEND CMAKE_SYSTEM_PREFIX_PATH "$ENV{CONDA_PREFIX}")
endif()

# Conda's compiler must keep to conda's libraries. One from the system would bring the system's folder into the
# RUNPATH, and with it an older libstdc++.
cmake_path(SET compiler_prefix NORMALIZE "${CMAKE_CXX_COMPILER}/../..")
if(IS_DIRECTORY "${compiler_prefix}/conda-meta")
  list(APPEND CMAKE_PREFIX_PATH ${compiler_prefix})
  set(CMAKE_FIND_USE_CMAKE_SYSTEM_PATH OFF)
  set(CMAKE_DISABLE_FIND_PACKAGE_PkgConfig ON)
endif()

# Lets srank find that library when it runs.
function(srank_record_folder_of library)
  # CMake records the folder of each linked library, unless that lies inside the project.
  cmake_path(IS_PREFIX CMAKE_SOURCE_DIR "${library}" NORMALIZE is_inside)
  if(is_inside)
    cmake_path(GET library PARENT_PATH folder)
    add_link_options("LINKER:-rpath,${folder}")
  endif()
  # Debian's packages expect each other in /usr. Where they were unpacked elsewhere, srank needs an RPATH: unlike a
  # RUNPATH, that also serves the libraries that they load.
  if(CMAKE_LIBRARY_ARCHITECTURE AND library MATCHES "^(/.+/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE})/")
    add_link_options(LINKER:--disable-new-dtags "LINKER:-rpath,${CMAKE_MATCH_1}")
  endif()
endfunction()

# For a target that is installed. The other arguments are folders of srank's libraries, relative to the target's own.
# It has one RUNPATH in both trees. If installing had to change that, CMake would end it in an empty entry, which
# means the current directory.
function(srank_loads_from target)
  set(folders ${ARGN})
  list(TRANSFORM folders PREPEND "$ORIGIN/")
  list(REMOVE_DUPLICATES folders)
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH ${folders})
  set_target_properties(${target} PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()
