include(CMakeFindDependencyMacro)
# Matrices cross between srank and its callers, and versions of Eigen differ in how they free them.
find_dependency(Eigen3 @Eigen3_VERSION@ EXACT NO_MODULE HINTS "@Eigen3_DIR@")

include("${CMAKE_CURRENT_LIST_DIR}/srankTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/srankAddPlugin.cmake")
