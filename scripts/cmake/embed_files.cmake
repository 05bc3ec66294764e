# Writes the files of FOLDER that match PATTERNS to OUTPUT, as the C array NAMEs of struct NAME.
cmake_minimum_required(VERSION 3.18)

list(TRANSFORM PATTERNS PREPEND "${FOLDER}/")
file(GLOB names RELATIVE "${FOLDER}" ${PATTERNS})
set(text "#include \"${HEADER}\"\nconst struct ${NAME} ${NAME}s[] = {\n")
foreach(name IN LISTS names)
  file(READ "${FOLDER}/${name}" bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND text "{\"${name}\", (const char *)(const unsigned char[]){${bytes}0}},\n")
endforeach()
file(WRITE "${OUTPUT}" "${text}{0, 0}};\n")
