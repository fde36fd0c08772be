# srank_add_plugin(NAME SOURCE...) builds the target NAME as the plugin library NAME.so.
function(srank_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE srank::kernel)
  # Hidden symbols keep this library's copies of Eigen's inline functions apart from the host's.
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()
