cmake_minimum_required(VERSION 3.18)
project(driftsweep VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Parameter sweeps for Lyapunov control of wireless networks")

option(DRIFTSWEEP_OPENCL "Build the OpenCL backend" ON)
option(DRIFTSWEEP_TESTS "Build the tests, which need cmocka" OFF)
option(DRIFTSWEEP_WERROR "Make warnings errors" OFF)
set(DRIFTSWEEP_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Libraries from modules or Conda stay findable once the program is installed.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# Fused multiply-adds would round differently from one CPU to the next.
add_compile_options(-fno-fast-math -fno-unsafe-math-optimizations -ffp-contract=off
  -Wall -Wextra -Wshadow -Wstrict-prototypes -Wvla)
# A policy that a switch has missed would silently behave as another.
add_compile_options(-Werror=switch)
add_compile_definitions(_GNU_SOURCE)
if(DRIFTSWEEP_WERROR)
  add_compile_options(-Werror)
endif()
if(DRIFTSWEEP_SANITIZE)
  add_compile_options(-fsanitize=${DRIFTSWEEP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${DRIFTSWEEP_SANITIZE})
  add_compile_definitions(SANITIZED)
endif()

include(GNUInstallDirs)
include(scripts/cmake/dependencies.cmake)
add_subdirectory(host)
include(scripts/cmake/install.cmake)

if(DRIFTSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
