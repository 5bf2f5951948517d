// The sanitizers' settings. They are compiled in, since a router in a container does not get our
// environment. Any report ends the process with status 66, which no test expects.

// NOLINTBEGIN(readability-identifier-naming): the sanitizers chose these names.
extern "C" {

const char* __asan_default_options() { return "exitcode=66:quarantine_size_mb=32"; }
const char* __ubsan_default_options() { return "exitcode=66:print_stacktrace=1"; }
// Even a suppressed report would start a symbolizer, which keeps the output of `tiernet up` open.
const char* __tsan_default_options() {
  return "exitcode=66:halt_on_error=1:atexit_sleep_ms=0:symbolize=0";
}
}
// NOLINTEND(readability-identifier-naming)
