# Writes OUTPUT, a C++ source that holds the files named in LIST (paths relative to ROOT).
file(STRINGS "${LIST}" names)
set(entries "")
foreach(name IN LISTS names)
  file(READ "${ROOT}/${name}" bytes HEX)
  string(LENGTH "${bytes}" digits)
  math(EXPR size "${digits} / 2")
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"core/embedded.h\"
const std::vector<trivox::EmbeddedFile>& trivox::allEmbeddedFiles() {
  static const std::vector<EmbeddedFile> files = {
${entries}  };
  return files;
}
")
