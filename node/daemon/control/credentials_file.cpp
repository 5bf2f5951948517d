#include "node/daemon/control/credentials_file.hpp"

#include <cstdlib>
#include <fstream>

#include <fmt/core.h>

#include "common/descriptor.hpp"
#include "common/error.hpp"

namespace tiernet {

void create_credentials(const std::string& file) {
  if (access(file.c_str(), F_OK) == 0) return;
  std::string draft = file + ".XXXXXX";
  const Descriptor out(mkstemp(draft.data()), "cannot write " + file);
  const std::string text = Credentials::generate(true).text();
  const bool exists = write(out.get(), text.data(), text.size()) == std::ssize(text) &&
                      (link(draft.c_str(), file.c_str()) == 0 || errno == EEXIST);
  unlink(draft.c_str());
  if (!exists) throw std::runtime_error("cannot write " + file);
}

Credentials read_credentials(const std::optional<std::string>& file) {
  if (file) {
    std::string line;
    if (!std::getline(std::ifstream(*file), line)) throw InputError(*file, 0, "cannot be read");
    return Credentials::parse(line);
  }
  if (const char* text = std::getenv(kCredentialsVariable)) return Credentials::parse(text);
  throw InputError(fmt::format("needs --config FILE, --credentials FILE or ${}; see --help",
                               kCredentialsVariable));
}

}  // namespace tiernet
