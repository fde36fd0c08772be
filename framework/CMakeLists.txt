file(GLOB kernel_sources CONFIGURE_DEPENDS src/tensor/*.cpp src/plugin/*.cpp)
add_library(srank_kernel SHARED ${kernel_sources})
add_library(srank::kernel ALIAS srank_kernel)
set_target_properties(srank_kernel PROPERTIES OUTPUT_NAME srank EXPORT_NAME kernel VERSION ${PROJECT_VERSION}
                                              SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(srank_kernel PRIVATE src
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(srank_kernel PUBLIC cxx_std_20)
target_compile_definitions(srank_kernel PUBLIC EIGEN_MAX_ALIGN_BYTES=64
  PRIVATE SRANK_VERSION="${PROJECT_VERSION}" BOOST_DLL_USE_STD_FS "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4)")
target_link_libraries(srank_kernel PUBLIC Eigen3::Eigen
  PRIVATE srank_numerics hwy::hwy PkgConfig::xxhash ${CMAKE_DL_LIBS})
target_precompile_headers(srank_kernel PRIVATE <Eigen/Core> <fmt/format.h> <filesystem> <map> <mutex>)

# What a program links: the kernel, with the built-in plugins built beside it.
add_library(srank_library INTERFACE)
add_library(srank::srank ALIAS srank_library)
set_target_properties(srank_library PROPERTIES EXPORT_NAME srank)
target_link_libraries(srank_library INTERFACE srank_kernel)

