#pragma once

#include <memory>

#include "node/control/address.hpp"
#include "node/control/credentials.hpp"

// How both ends of every gRPC connection are set up.

namespace grpc {
class Channel;
class ClientContext;
class ServerBuilder;
class ServerContext;
}  // namespace grpc

namespace tiernet {

/// Throws an InputError for an address beyond loopback without TLS, as the next two do.
void check_callable(const Address& address, const Credentials& credentials);

std::shared_ptr<grpc::Channel> open_channel(const Address& address, const Credentials& credentials);

/// Once the server is built, `port` is the one it got.
void add_listener(grpc::ServerBuilder& builder, const Address& address,
                  const Credentials& credentials, int* port);

void attach_secret(grpc::ClientContext& context, const Credentials& credentials);
bool carries_secret(const grpc::ServerContext& context, const Credentials& credentials);

}  // namespace tiernet
