cmake_minimum_required(VERSION 3.22)
project(srank VERSION 1.0.0 DESCRIPTION "Approximate real symmetric tensor rank" LANGUAGES C CXX)

option(SRANK_TESTS "Build the tests and benchmarks" OFF)
option(SRANK_UNITY "Compile several files at once: faster from clean, slower after an edit" ON)
option(SRANK_WERROR "Treat warnings as errors" OFF)
option(SRANK_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(SRANK_FUZZ "Build the libFuzzer targets (needs clang)" OFF)

include(GNUInstallDirs)
include(cmake/BuildSettings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/srankAddPlugin.cmake)

add_subdirectory(framework)
add_subdirectory(plugins)
include(cmake/Install.cmake)

if(SRANK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
