find_library(CMOCKA_LIBRARY cmocka REQUIRED)
find_path(CMOCKA_INCLUDE_DIR cmocka.h REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_library(test_support STATIC unit/generate.c unit/harness.c fuzz/beside.c)
target_include_directories(test_support PUBLIC unit ${CMOCKA_INCLUDE_DIR})
target_link_libraries(test_support PUBLIC driftsweep_core ${CMOCKA_LIBRARY})

# PoCL alone is loaded, since Mesa unloads plug-ins whose memory then looks leaked.
function(add_checked_test name)
  set(leaks ${CMAKE_CURRENT_SOURCE_DIR}/unit/driver_leaks.txt)
  add_test(NAME ${name} COMMAND ${name} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "OCL_ICD_VENDORS=/etc/OpenCL/vendors/pocl.icd;DRIFTSWEEP_VERIFY=1;LSAN_OPTIONS=suppressions=${leaks}:print_suppressions=0")
endfunction()

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_checked_test(${name})
endforeach()

# scripts/fuzz builds with the fuzzer-no-link sanitizer, and then libFuzzer drives these.
foreach(parser text table mps sweep model)
  add_executable(fuzz_${parser} fuzz/fuzz_${parser}.c)
  target_link_libraries(fuzz_${parser} PRIVATE test_support)
  if(DRIFTSWEEP_SANITIZE MATCHES fuzzer)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${parser} PRIVATE fuzz/replay.c)
    file(GLOB seeds CONFIGURE_DEPENDS fuzz/seeds/${parser}/*)
    if(parser STREQUAL model)
      file(GLOB_RECURSE scripts CONFIGURE_DEPENDS models/inputs/*.py)
      list(APPEND seeds --whole ${scripts})
    endif()
    add_checked_test(fuzz_${parser} ${seeds})
  endif()
endforeach()

add_executable(example ${PROJECT_SOURCE_DIR}/docs/example/run_sweep.c)
target_link_libraries(example PRIVATE driftsweep)
add_checked_test(example ${PROJECT_SOURCE_DIR}/sweeps/lp.yaml example.h5)
