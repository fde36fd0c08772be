find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(openblas REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(lapacke REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(minizip REQUIRED IMPORTED_TARGET minizip)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

# Without these two the rest still builds, and the feature says what to install.
option(SRANK_WITH_MATIO "Read and write plain arrays in .mat files, if matio is found" ON)
option(SRANK_WITH_CSDP "Prove bounds by sums of squares, if CSDP is found" ON)
if(SRANK_WITH_MATIO)
  pkg_check_modules(matio IMPORTED_TARGET matio)
endif()
if(SRANK_WITH_CSDP)
  find_library(CSDP_LIBRARY sdp)
  find_path(CSDP_INCLUDE_DIR csdp/declarations.h)
endif()

# What the numeric code of the kernel and of the built-in plugins is compiled with.
add_library(srank_numerics INTERFACE)
target_compile_definitions(srank_numerics INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE LAPACK_COMPLEX_CPP
                                                    HAVE_LAPACK_CONFIG_H)
target_link_libraries(srank_numerics INTERFACE PkgConfig::openblas PkgConfig::lapacke OpenMP::OpenMP_CXX
                                               Boost::headers fmt::fmt)
