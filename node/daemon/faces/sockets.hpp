#pragma once

#include <sys/socket.h>

#include "common/descriptor.hpp"
#include "node/daemon/faces/face_uri.hpp"

namespace tiernet {

inline constexpr int kFaceSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

void turn_on(int socket, int level, int option);

/// A socket that takes connections or datagrams at `uri`, which gets the port that was chosen.
Descriptor listen_on(FaceUri& uri);

}  // namespace tiernet
