set(generated ${PROJECT_BINARY_DIR}/generated)
set(include_folders ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR})

add_custom_target(driftsweep_version BYPRODUCTS ${generated}/version.c VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
    -DOUTPUT=${generated}/version.c -P ${PROJECT_SOURCE_DIR}/scripts/cmake/write_version.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/host/(cli/[^/]*|backend/opencl/[^/]*|backend/native/variant.c)$")
if(DRIFTSWEEP_OPENCL)
  file(GLOB opencl_sources CONFIGURE_DEPENDS backend/opencl/*.c)
  list(FILTER opencl_sources EXCLUDE REGEX "/absent.c$")
  file(GLOB kernel_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*)
  set(embed ${PROJECT_SOURCE_DIR}/scripts/cmake/embed_kernels.cmake)
  add_custom_command(OUTPUT ${generated}/kernel_source.c DEPENDS ${kernel_files} ${embed} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DENTRY=${PROJECT_SOURCE_DIR}/kernels/entry.cl
      -DFLAT=${generated}/kernels.cl -DOUTPUT=${generated}/kernel_source.c -P ${embed})
  list(APPEND sources ${opencl_sources} ${generated}/kernel_source.c)
else()
  list(APPEND sources backend/opencl/absent.c)
endif()

add_library(driftsweep_objects OBJECT ${sources} ${generated}/version.c)
add_dependencies(driftsweep_objects driftsweep_version)
target_include_directories(driftsweep_objects PRIVATE ${include_folders})
target_link_libraries(driftsweep_objects PRIVATE driftsweep_dependencies)
set(objects $<TARGET_OBJECTS:driftsweep_objects>)

# The native backend holds the kernels once for each variant, and picks among them at run time.
set(flags_32 -mavx2)
set(flags_64 -mavx512bw -mavx512dq -mavx512vl)
macro(add_variant kind bits bytes)
  set(variant ${kind}_${bits}_${bytes})
  add_library(${variant} OBJECT backend/native/variant.c)
  target_include_directories(${variant} PRIVATE ${include_folders})
  # -O3 unrolls the short loops over links and formats, which only slows them down.
  target_compile_options(${variant} PRIVATE ${flags_${bytes}} $<$<CONFIG:Release>:-O2>)
  target_compile_definitions(${variant} PRIVATE VARIANT_NAME=${variant} LANE_BITS=${bits}
    VECTOR_BYTES=${bytes} SEED_LANES=$<STREQUAL:${kind},seed_lanes> PROBLEM=$<STREQUAL:${kind},problem>)
  list(APPEND objects $<TARGET_OBJECTS:${variant}>)
endmacro()

set(vector_sizes 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND vector_sizes 32 64)
endif()
add_variant(v_lanes 64 0)
foreach(size IN LISTS vector_sizes)
  add_variant(problem 64 ${size})
  foreach(width 16 32)
    add_variant(v_lanes ${width} ${size})
    add_variant(seed_lanes ${width} ${size})
  endforeach()
endforeach()

# The program and the tests link the same code statically, so the program is one file.
add_library(driftsweep_core STATIC ${objects})
target_include_directories(driftsweep_core INTERFACE ${include_folders})
target_link_libraries(driftsweep_core INTERFACE driftsweep_dependencies)

add_library(driftsweep SHARED ${objects})
target_link_libraries(driftsweep PRIVATE driftsweep_dependencies)
target_include_directories(driftsweep INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(driftsweep PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

file(GLOB program_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(driftsweep_program ${program_sources})
target_link_libraries(driftsweep_program PRIVATE driftsweep_core)
set_target_properties(driftsweep_program PROPERTIES OUTPUT_NAME driftsweep)
