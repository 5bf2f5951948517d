# Run at build time: writes OUTPUT, a source file with the digest of the files in the list INPUTS.
file(STRINGS ${INPUTS} files ENCODING UTF-8)
set(digests)
foreach(file IN LISTS files)
  file(SHA256 ${file} digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest "${digests}")
string(SUBSTRING ${digest} 0 12 digest)
file(WRITE ${OUTPUT} "#include \"orchestrator/results/source_digest.hpp\"\n\n"
  "std::string_view tiernet::source_digest() { return \"${digest}\"; }\n")
