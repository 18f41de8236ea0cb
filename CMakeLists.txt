# The bioroute module for ns-3. It builds against an installed ns-3, or as contrib/bioroute in an
# ns-3 source tree. docs/installing.md gives the commands and options.

cmake_minimum_required(VERSION 3.20)

file(STRINGS Cargo.toml bioroute_version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" bioroute_version "${bioroute_version}")
set(bioroute_root ${CMAKE_CURRENT_SOURCE_DIR})

include(cmake/sources.cmake)
include(cmake/config.cmake)
include(cmake/rust.cmake)

# ns-3 reads this file as text to learn which modules it needs, so the call has to stand here.
if(COMMAND build_lib AND DEFINED CMAKE_HEADER_OUTPUT_DIRECTORY)
  include(cmake/contrib.cmake)
  build_lib(
    LIBNAME bioroute
    SOURCE_FILES ${bioroute_sources}
    HEADER_FILES ${bioroute_headers}
    LIBRARIES_TO_LINK ${libinternet} ${libwifi}
    TEST_SOURCES ${bioroute_contrib_tests}
  )
  bioroute_finish_contrib()
else()
  project(bioroute VERSION ${bioroute_version} LANGUAGES CXX)
  include(cmake/standalone.cmake)
endif()
