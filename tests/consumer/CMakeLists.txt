# A user's project, as tests/install.sh builds it.
cmake_minimum_required(VERSION 3.20)
project(consumer CXX)

if(BIOROUTE_SOURCE)
  add_subdirectory(${BIOROUTE_SOURCE} bioroute)
  bioroute_add_crate(${BIOROUTE_SOURCE}/examples/own-protocol)
  add_executable(by-name by-name.cc)
  target_link_libraries(by-name bioroute::bioroute)
else()
  find_package(bioroute 0.1 REQUIRED)
endif()
add_executable(script script.cc)
target_link_libraries(script bioroute::bioroute)
