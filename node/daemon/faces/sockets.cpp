#include "node/daemon/faces/sockets.hpp"

#include <sys/stat.h>
#include <sys/un.h>

#include "common/error.hpp"
#include "node/daemon/faces/socket_address.hpp"

namespace tiernet {
namespace {

[[noreturn]] void fail_to_listen(const FaceUri& uri) {
  const int error = errno;
  throw std::system_error(error, std::generic_category(), "cannot listen on " + uri.text());
}

/// Replaces a socket that a killed router left, but neither a live one nor any other file.
Descriptor bind_unix_socket(const FaceUri& uri) {
  sockaddr_un address{.sun_family = AF_UNIX};
  uri.path.copy(address.sun_path, sizeof address.sun_path - 1);
  const auto* any = reinterpret_cast<const sockaddr*>(&address);
  struct stat found{};
  if (lstat(address.sun_path, &found) == 0 && S_ISSOCK(found.st_mode)) {
    const Descriptor probe(socket(AF_UNIX, SOCK_STREAM | kFaceSocketFlags, 0), uri.text());
    if (connect(probe.get(), any, sizeof address) != 0 && errno == ECONNREFUSED) {
      unlink(address.sun_path);
    }
  }
  Descriptor bound(socket(AF_UNIX, SOCK_STREAM | kFaceSocketFlags, 0), uri.text());
  if (bind(bound.get(), any, sizeof address) != 0) fail_to_listen(uri);
  return bound;
}

Descriptor bind_ip_socket(FaceUri& uri) {
  auto local = SocketAddress::resolve(uri.address);
  if (!local) throw InputError("cannot find the address " + uri.address.text());
  const int type = uri.scheme == FaceUri::Scheme::tcp ? SOCK_STREAM : SOCK_DGRAM;
  Descriptor bound(socket(local->family(), type | kFaceSocketFlags, 0), uri.text());
  if (type == SOCK_STREAM) turn_on(bound.get(), SOL_SOCKET, SO_REUSEADDR);
  socklen_t size = local->size();
  if (bind(bound.get(), &local->any, size) != 0) fail_to_listen(uri);
  getsockname(bound.get(), &local->any, &size);
  uri.address = local->numeric();
  return bound;
}

}  // namespace

void turn_on(int socket, int level, int option) {
  const int on = 1;
  setsockopt(socket, level, option, &on, sizeof on);
}

Descriptor listen_on(FaceUri& uri) {
  Descriptor socket = uri.path.empty() ? bind_ip_socket(uri) : bind_unix_socket(uri);
  if (uri.scheme != FaceUri::Scheme::udp && ::listen(socket.get(), SOMAXCONN) != 0) {
    fail_to_listen(uri);
  }
  return socket;
}

}  // namespace tiernet
