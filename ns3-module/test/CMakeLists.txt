# The suite `bioroute` as a program of its own. In an ns-3 source tree, ./test.py runs it instead.

set(sources ${bioroute_test_sources} ${bioroute_scenario_test_sources})
list(TRANSFORM sources PREPEND ${bioroute_root}/)
add_executable(bioroute-tests main.cc ${sources})
bioroute_own_code(bioroute-tests)
target_compile_options(bioroute-tests PRIVATE -O0) # They take longer to compile than to run.
bioroute_ns3_libraries(libraries ${bioroute_test_ns3_modules})
target_link_libraries(bioroute-tests PRIVATE bioroute-scenario ${libraries})
# The wheel's config-store names GTK's functions without linking GTK. The tests call none of them.
target_link_options(bioroute-tests PRIVATE LINKER:--allow-shlib-undefined)
add_test(NAME bioroute COMMAND bioroute-tests --suite=bioroute --verbose)
