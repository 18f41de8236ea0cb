# The build inside an ns-3 source tree: what comes before and after ns-3's build_lib.

bioroute_write_config("${NS3_VER}" ${CMAKE_HEADER_OUTPUT_DIRECTORY})
bioroute_add_rust()

# The tests need more of ns-3 than the module does.
set(bioroute_contrib_tests ${bioroute_test_sources})
set(bioroute_contrib_test_libraries)
foreach(module ${bioroute_test_ns3_modules})
  list(APPEND bioroute_contrib_test_libraries ${lib${module}})
  if(ENABLE_TESTS AND NOT module IN_LIST ns3-all-enabled-modules)
    message(STATUS "bioroute: its tests are left out, since the module ${module} is not enabled")
    set(bioroute_contrib_tests)
  endif()
endforeach()

function(bioroute_finish_contrib)
  target_link_libraries(${libbioroute} PRIVATE ${bioroute_rust_libraries})
  foreach(target ${libbioroute} ${libbioroute}-obj ${libbioroute}-test)
    if(TARGET ${target})
      add_dependencies(${target} bioroute-rust)
      target_include_directories(${target} SYSTEM PRIVATE ${bioroute_rust_includes})
    endif()
  endforeach()
  if(TARGET ${libbioroute}-test)
    target_link_libraries(${libbioroute}-test ${bioroute_contrib_test_libraries})
  endif()
endfunction()
