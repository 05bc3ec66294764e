# Writes the files of FOLDER to OUTPUT, as the C array example_files.
cmake_minimum_required(VERSION 3.18)

file(GLOB names RELATIVE "${FOLDER}" "${FOLDER}/*.yaml" "${FOLDER}/*.py")
set(text "#include \"cli/example.h\"\nconst struct example_file example_files[] = {\n")
foreach(name IN LISTS names)
  file(READ "${FOLDER}/${name}" bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND text "{\"${name}\", (const char *)(const unsigned char[]){${bytes}0}},\n")
endforeach()
file(WRITE "${OUTPUT}" "${text}{0, 0}};\n")
