# A project of your own that links the installed library.
cmake_minimum_required(VERSION 3.18)
project(run_sweep C)
find_package(driftsweep REQUIRED)
add_executable(run_sweep run_sweep.c)
target_link_libraries(run_sweep PRIVATE driftsweep::driftsweep)
