include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)

include("${CMAKE_CURRENT_LIST_DIR}/srankTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/srankAddPlugin.cmake")
