# A plugin is KIND/NAME.cpp, or the folder KIND/NAME with NAME.cpp in it. It is built as a stranger's is, and sees
# no header of the project but the installed ones and its own.

# The headers that every plugin reads are compiled once.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(srank_plugin_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
target_link_libraries(srank_plugin_headers PUBLIC srank::kernel srank_numerics)
target_precompile_headers(srank_plugin_headers PRIVATE <srank/plugin.hpp> <fmt/format.h>)
srank_compile_together(srank_plugin_headers -O1)

file(GLOB plugin_places CONFIGURE_DEPENDS */*)
foreach(place ${plugin_places})
  cmake_path(GET place STEM name)
  set(target srank_plugin_${name})
  set(sources ${place})
  if(IS_DIRECTORY ${place})
    file(GLOB sources CONFIGURE_DEPENDS ${place}/*.cpp)
    set_property(GLOBAL APPEND PROPERTY srank_folder_plugins ${target})
  endif()
  srank_add_plugin(${target} ${sources})
  target_link_libraries(${target} PRIVATE srank_numerics)
  target_precompile_headers(${target} REUSE_FROM srank_plugin_headers)
  srank_compile_together(${target} -O1)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} DEFINE_SYMBOL ""
                                             LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/srank/plugins)
  srank_loads_from(${target} ../..)
  add_dependencies(srank_library ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/srank/plugins)
endforeach()

# The others leave their long loops to the kernel. A tiny fit has its own.
srank_compile_together(srank_plugin_auto -O2)

if(TARGET srank_found::csdp)
  set(csdp_folder ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/srank/csdp)
  add_executable(srank_csdp norms/linf/csdp/solver.cpp)
  target_link_libraries(srank_csdp PRIVATE srank_found::openblas srank_found::csdp)
  set_target_properties(srank_csdp PROPERTIES OUTPUT_NAME solver RUNTIME_OUTPUT_DIRECTORY ${csdp_folder})
  srank_loads_from(srank_csdp)
  configure_file(norms/linf/csdp/param.csdp ${csdp_folder}/param.csdp COPYONLY)
  install(TARGETS srank_csdp RUNTIME DESTINATION ${CMAKE_INSTALL_LIBDIR}/srank/csdp)
  install(FILES norms/linf/csdp/param.csdp DESTINATION ${CMAKE_INSTALL_LIBDIR}/srank/csdp)
  add_dependencies(srank_plugin_linf srank_csdp)
  target_compile_definitions(srank_plugin_linf PRIVATE SRANK_HAS_CSDP)
endif()
target_link_libraries(srank_plugin_linf PRIVATE ${CMAKE_DL_LIBS})
