# Writes ENTRY, with each of its headers written in once, to FLAT and as the C array NAME to OUTPUT.
# Drivers then need no include path, and their caches see one source.
cmake_minimum_required(VERSION 3.18)

function(flatten path result)
  get_filename_component(folder "${path}" DIRECTORY)
  file(READ "${path}" text)
  string(REGEX MATCHALL "#include \"[a-z_./]+\\.h\"" includes "${text}")
  foreach(include IN LISTS includes)
    string(REGEX REPLACE ".*\"(.*)\"" "\\1" name "${include}")
    get_filename_component(name "${folder}/${name}" ABSOLUTE)
    set(header "")
    # A header with no guard is meant to be included again.
    file(STRINGS "${name}" guard REGEX "^#ifndef KERNELS_")
    if(NOT guard OR NOT name IN_LIST seen)
      list(APPEND seen "${name}")
      flatten("${name}" header)
    endif()
    string(REPLACE "${include}" "${header}" text "${text}")
  endforeach()
  set(seen "${seen}" PARENT_SCOPE)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

flatten("${ENTRY}" source)
file(WRITE "${FLAT}" "${source}")
file(READ "${FLAT}" bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(WRITE "${OUTPUT}" "const char ${NAME}[] = {${bytes}0};\n")
