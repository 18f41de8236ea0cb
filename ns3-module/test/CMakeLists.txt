# The test suites as a program of their own. In an ns-3 source tree, ./test.py runs them instead.

set(sources ${bioroute_test_sources} ${bioroute_scenario_test_sources})
list(TRANSFORM sources PREPEND ${bioroute_root}/)
add_executable(bioroute-tests main.cc ${sources})
bioroute_own_code(bioroute-tests)
target_compile_options(bioroute-tests PRIVATE -O0) # They take longer to compile than to run.
set(modules ${bioroute_test_ns3_modules})
foreach(module ${bioroute_optional_test_ns3_modules})
  if(TARGET ns3::${module} OR TARGET ns3::lib${module})
    list(APPEND modules ${module})
    string(TOUPPER ${module} name)
    target_compile_definitions(bioroute-tests PRIVATE BIOROUTE_TEST_${name})
  endif()
endforeach()
bioroute_ns3_libraries(libraries ${modules})
target_link_libraries(bioroute-tests PRIVATE bioroute-scenario ${libraries})
# The wheel's config-store names GTK's functions without linking GTK. The tests call none of them.
target_link_options(bioroute-tests PRIVATE LINKER:--allow-shlib-undefined)
foreach(suite bioroute bioroute-links)
  add_test(NAME ${suite} COMMAND bioroute-tests --suite=${suite} --verbose)
endforeach()
