#include "node/policy/plugin.hpp"

#include <mutex>
#include <set>

#include <dlfcn.h>
#include <fmt/core.h>

#include "common/error.hpp"

#define TIERNET_QUOTE(name) #name
#define TIERNET_NAME_OF(macro) TIERNET_QUOTE(macro)

namespace tiernet {

void load_plugin(const std::filesystem::path& file) {
  // The runs of a sweep load their scenarios side by side.
  static std::mutex mutex;
  static std::set<void*> loaded;
  const std::lock_guard lock(mutex);

  // A bare name would be looked for on the library path. It is never closed: policies point into
  // it.
  void* library = dlopen(std::filesystem::absolute(file).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw InputError(fmt::format("cannot load the plugin: {}", dlerror()));
  if (loaded.contains(library)) return;

  void* entry = dlsym(library, TIERNET_NAME_OF(TIERNET_PLUGIN_ENTRY));
  if (entry == nullptr) {
    throw InputError(fmt::format(
        "{} is not a plugin for this version of tiernet: it must define TIERNET_PLUGIN, and be "
        "built with this version's headers",
        file.string()));
  }
  reinterpret_cast<void (*)(Registry&)>(entry)(Registry::global());
  loaded.insert(library);
}

}  // namespace tiernet
