// What ThreadSanitizer must be told about Debian's gRPC, which was built without it. No report
// about our own code is suppressed.
#include <string>

#include <absl/synchronization/mutex.h>
#include <dlfcn.h>

// NOLINTBEGIN(readability-identifier-naming): the sanitizer chose these names.
extern "C" {

void __tsan_acquire(void* address);
void __tsan_release(void* address);

/// It sees these libraries' calls of memcpy and free, but not the atomics that order them.
const char* __tsan_default_suppressions() {
  return "called_from_lib:libgrpc.so\n"
         "called_from_lib:libgrpc++.so\n"
         "called_from_lib:libgpr.so\n"
         "called_from_lib:libabsl_synchronization.so\n"
         "called_from_lib:libssl.so\n"
         "race:libabsl_*.so\n"
         "race:libcrypto.so\n"
         "race:libupb.so\n"
         // A router exits without waiting for the threads of its web server or of gRPC.
         "thread:libcivetweb.so\n"
         "thread:libgpr.so\n";
}
}
// NOLINTEND(readability-identifier-naming)

// gRPC locks with Abseil's mutex, which is a bare futex. These stand in for its functions, to show
// the order that it gives, such as between a server's handlers and its shutdown.
namespace absl {
ABSL_NAMESPACE_BEGIN
namespace {

#define TIERNET_SPELLING(word) #word
#define TIERNET_SPELLING_OF(macro) TIERNET_SPELLING(macro)

/// `member` is the part of a mangled name that follows the namespaces.
template <class Function>
Function* library_function(const std::string& member) {
  const std::string inner = TIERNET_SPELLING_OF(ABSL_OPTION_INLINE_NAMESPACE_NAME);
  const std::string name = "_ZN4absl" + std::to_string(inner.size()) + inner + member;
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name.c_str()));
}

}  // namespace

void Mutex::Lock() {
  static const auto lock = library_function<void(Mutex*)>("5Mutex4LockEv");
  lock(this);
  __tsan_acquire(this);
}

void Mutex::Unlock() {
  static const auto unlock = library_function<void(Mutex*)>("5Mutex6UnlockEv");
  __tsan_release(this);
  unlock(this);
}

void CondVar::Wait(Mutex* mu) {
  static const auto wait = library_function<void(CondVar*, Mutex*)>("7CondVar4WaitEPNS0_5MutexE");
  __tsan_release(mu);
  wait(this, mu);
  __tsan_acquire(mu);
}

ABSL_NAMESPACE_END
}  // namespace absl
