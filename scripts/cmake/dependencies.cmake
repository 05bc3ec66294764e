# Finds the libraries, and gathers them in one target. docs/install.md says what each is for.
add_library(driftsweep_dependencies INTERFACE)

function(require_library name header library package)
  find_path(${name}_INCLUDE_DIR ${header})
  if(library)
    find_library(${name}_LIBRARY ${library})
  endif()
  if(NOT ${name}_INCLUDE_DIR OR (library AND NOT ${name}_LIBRARY))
    message(FATAL_ERROR "${name} was not found. Install it (${package} on Debian), "
      "or add its prefix to CMAKE_PREFIX_PATH. ${ARGN}")
  endif()
  target_include_directories(driftsweep_dependencies SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
  target_link_libraries(driftsweep_dependencies INTERFACE ${${name}_LIBRARY})
endfunction()

find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
require_library(YAML yaml.h yaml libyaml-dev)
require_library(GLPK glpk.h glpk libglpk-dev)
require_library(UNISTRING uninorm.h unistring libunistring-dev)
if(DRIFTSWEEP_OPENCL)
  # Only the headers: the library itself is looked for at run time.
  require_library(OpenCL CL/cl.h "" opencl-c-headers "Or build with -DDRIFTSWEEP_OPENCL=OFF.")
endif()

target_include_directories(driftsweep_dependencies SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_link_libraries(driftsweep_dependencies INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_C_LIBRARIES}
  OpenMP::OpenMP_C Threads::Threads ZLIB::ZLIB OpenSSL::Crypto ${CMAKE_DL_LIBS} m)

# A parallel HDF5's header includes MPI's, although we never use it.
include(CheckSymbolExists)
set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
check_symbol_exists(H5_HAVE_PARALLEL H5pubconf.h DRIFTSWEEP_PARALLEL_HDF5)
unset(CMAKE_REQUIRED_INCLUDES)
if(DRIFTSWEEP_PARALLEL_HDF5)
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(driftsweep_dependencies INTERFACE MPI::MPI_C)
endif()
