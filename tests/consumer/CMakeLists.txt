# A user's project, as tests/install.sh builds it.
cmake_minimum_required(VERSION 3.20)
project(consumer CXX)

if(BIOROUTE_SOURCE)
  add_subdirectory(${BIOROUTE_SOURCE} bioroute)
else()
  find_package(bioroute 0.1 REQUIRED)
endif()
add_executable(script script.cc)
target_link_libraries(script bioroute::bioroute)
