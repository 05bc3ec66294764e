set(generated ${PROJECT_BINARY_DIR}/generated)
set(include_folders ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR})

add_custom_target(driftsweep_version BYPRODUCTS ${generated}/version.c VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
    -DOUTPUT=${generated}/version.c -P ${PROJECT_SOURCE_DIR}/scripts/cmake/write_version.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/host/(cli/[^/]*|backend/opencl/[^/]*|kinds/.*/built_in.c)$")
if(DRIFTSWEEP_OPENCL)
  file(GLOB opencl_sources CONFIGURE_DEPENDS backend/opencl/*.c)
  list(FILTER opencl_sources EXCLUDE REGEX "/absent.c$")
  list(APPEND sources ${opencl_sources})
else()
  list(APPEND sources backend/opencl/absent.c)
endif()

file(GLOB_RECURSE kernel_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*)
set(embed ${PROJECT_SOURCE_DIR}/scripts/cmake/embed_kernels.cmake)
macro(embed_kernels name entry)
  add_custom_command(OUTPUT ${generated}/${name}.c DEPENDS ${kernel_files} ${embed} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DENTRY=${PROJECT_SOURCE_DIR}/kernels/${entry}
      -DFLAT=${generated}/${name}.cl -DOUTPUT=${generated}/${name}.c -P ${embed})
  list(APPEND sources ${generated}/${name}.c)
endmacro()
embed_kernels(probe_source probe.cl)

function(embed_files name header folder patterns)
  list(TRANSFORM patterns PREPEND ${folder}/ OUTPUT_VARIABLE paths)
  file(GLOB files CONFIGURE_DEPENDS ${paths})
  add_custom_command(OUTPUT ${generated}/${name}s.c DEPENDS ${files} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DHEADER=${header} -DFOLDER=${folder} "-DPATTERNS=${patterns}"
      -DOUTPUT=${generated}/${name}s.c -P ${PROJECT_SOURCE_DIR}/scripts/cmake/embed_files.cmake)
endfunction()
embed_files(library_file compiler/library/library.h ${CMAKE_CURRENT_SOURCE_DIR}/compiler/library "*.py;*/*.py")
list(APPEND sources ${generated}/library_files.c)

# The native backend holds kernels for each width of vector, and picks among them at run time.
set(vector_sizes 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND vector_sizes 32 64)
endif()
set(flags_32 -mavx2)
set(flags_64 -mavx512bw -mavx512dq -mavx512vl)
# On Skylake and its heirs, a jump across a 32-byte line slows its whole loop.
include(CheckCCompilerFlag)
check_c_compiler_flag(-Wa,-mbranches-within-32B-boundaries DRIFTSWEEP_PADS_JUMPS)
macro(compile_kernels name source bytes)
  add_library(${name} OBJECT ${source})
  target_include_directories(${name} PRIVATE ${include_folders})
  # -O3 unrolls short inner loops, which only slows them down.
  target_compile_options(${name} PRIVATE ${flags_${bytes}} $<$<CONFIG:Release>:-O2>
    $<$<BOOL:${DRIFTSWEEP_PADS_JUMPS}>:-Wa,-mbranches-within-32B-boundaries>)
  target_compile_definitions(${name} PRIVATE TASK_NAME=${name} VECTOR_BYTES=${bytes} ${ARGN})
  list(APPEND objects $<TARGET_OBJECTS:${name}>)
endmacro()
include(kinds/kernels.cmake)

add_library(driftsweep_objects OBJECT ${sources} ${generated}/version.c)
add_dependencies(driftsweep_objects driftsweep_version)
target_include_directories(driftsweep_objects PRIVATE ${include_folders})
target_link_libraries(driftsweep_objects PRIVATE driftsweep_dependencies)
list(APPEND objects $<TARGET_OBJECTS:driftsweep_objects>)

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
embed_files(example_file cli/example.h ${PROJECT_SOURCE_DIR}/sweeps "*.yaml;*.py")
add_executable(driftsweep_program ${program_sources} ${generated}/example_files.c)
target_link_libraries(driftsweep_program PRIVATE driftsweep_core)
set_target_properties(driftsweep_program PROPERTIES OUTPUT_NAME driftsweep)
