#include "node/daemon/faces/face_uri.hpp"

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <sys/un.h>

#include "common/error.hpp"

namespace tiernet {

FaceUri FaceUri::parse(std::string_view text) {
  const std::size_t mark = text.find("://");
  const std::string word = mark == std::string_view::npos
                               ? ""
                               : absl::AsciiStrToLower(std::string(text.substr(0, mark)));
  const std::string rest(word.empty() ? "" : text.substr(mark + 3));
  if (word == "unix" && !rest.empty()) {
    if (rest.size() >= sizeof sockaddr_un{}.sun_path) {
      throw InputError("the path of a Unix socket has at most 107 bytes");
    }
    return {.scheme = Scheme::unix_socket, .path = rest};
  }
  const bool udp = word == "udp" || word == "udp4" || word == "udp6";
  if (!udp && word != "tcp" && word != "tcp4" && word != "tcp6") {
    throw InputError(
        fmt::format("expected udp://HOST:PORT, tcp://HOST:PORT or unix:///PATH, found '{}'", text));
  }
  const bool has_port = rest.find(':') != std::string::npos && !rest.ends_with(']');
  return {udp ? Scheme::udp : Scheme::tcp, Address::parse(has_port ? rest : rest + ":6363")};
}

std::string FaceUri::text() const {
  if (scheme == Scheme::unix_socket) return "unix://" + path;
  return (scheme == Scheme::udp ? "udp://" : "tcp://") + address.text();
}

}  // namespace tiernet
