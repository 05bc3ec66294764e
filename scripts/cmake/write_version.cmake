# Writes the version and commit to OUTPUT, and leaves the file alone while they are unchanged.
cmake_minimum_required(VERSION 3.18)

set(commit "")
if(EXISTS "${SOURCE}/.git")
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
    WORKING_DIRECTORY "${SOURCE}" OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit)
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT
  "const char program_version[] = \"${VERSION}\";\nconst char program_commit[] = \"${commit}\";\n")
