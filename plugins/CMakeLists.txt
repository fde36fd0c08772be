# A plugin is KIND/NAME.cpp, or the folder KIND/NAME with NAME.cpp in it. It is built as a stranger's is, and sees
# no header of the project but the installed ones and its own.

# The headers that every plugin reads are compiled once.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(srank_plugin_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
target_link_libraries(srank_plugin_headers PUBLIC srank::kernel srank_numerics)
target_precompile_headers(srank_plugin_headers PRIVATE <srank/plugin.hpp> <fmt/format.h>)

file(GLOB plugin_places CONFIGURE_DEPENDS */*)
foreach(place ${plugin_places})
  cmake_path(GET place STEM name)
  set(target srank_plugin_${name})
  if(IS_DIRECTORY ${place})
    # The other files are a library of their own, which the unit tests link too.
    file(GLOB parts CONFIGURE_DEPENDS ${place}/*.cpp)
    list(REMOVE_ITEM parts ${place}/${name}.cpp)
    add_library(${target}_parts STATIC ${parts})
    target_link_libraries(${target}_parts PUBLIC srank::kernel srank_numerics)
    target_precompile_headers(${target}_parts REUSE_FROM srank_plugin_headers)
    srank_compile_together(${target}_parts)
    set_property(GLOBAL APPEND PROPERTY srank_plugin_parts ${target}_parts)
    srank_add_plugin(${target} ${place}/${name}.cpp)
    target_link_libraries(${target} PRIVATE ${target}_parts)
  else()
    srank_add_plugin(${target} ${place})
    target_link_libraries(${target} PRIVATE srank_numerics)
  endif()
  target_precompile_headers(${target} REUSE_FROM srank_plugin_headers)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} DEFINE_SYMBOL "" INSTALL_RPATH "$ORIGIN/../.."
                                             LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/srank/plugins)
  add_dependencies(srank_library ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/srank/plugins)
endforeach()

if(CSDP_LIBRARY AND CSDP_INCLUDE_DIR)
  target_compile_definitions(srank_plugin_linf_parts PUBLIC SRANK_HAS_CSDP)
  target_include_directories(srank_plugin_linf_parts SYSTEM PRIVATE ${CSDP_INCLUDE_DIR})
  target_link_libraries(srank_plugin_linf_parts PUBLIC ${CSDP_LIBRARY})
  # CSDP's header declares the BLAS routines in a way that clashes with Eigen's.
  set_source_files_properties(norms/linf/semidefinite.cpp PROPERTIES COMPILE_OPTIONS -UEIGEN_USE_BLAS
                              SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
endif()

if(muparser_FOUND)
  target_compile_definitions(srank_plugin_formula_parts PUBLIC SRANK_HAS_MUPARSER)
  target_link_libraries(srank_plugin_formula_parts PRIVATE PkgConfig::muparser)
  set_source_files_properties(generators/formula/expression.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                                                                           SKIP_UNITY_BUILD_INCLUSION ON)
endif()
