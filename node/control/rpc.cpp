#include "node/control/rpc.hpp"

#include <fmt/core.h>
#include <grpcpp/grpcpp.h>

#include "common/error.hpp"

namespace tiernet {
namespace {

constexpr const char* kSecretMetadata = "tiernet-secret";
/// A catalog's sizes are the largest thing sent.
constexpr int kLargestRpcMessage = 256 << 20;
constexpr int kKeepAliveMs = 20'000;

}  // namespace

void check_callable(const Address& address, const Credentials& credentials) {
  if (address.is_loopback() || !credentials.certificate.empty()) return;
  throw InputError(
      fmt::format("{} is beyond loopback, so it needs credentials with TLS", address.text()));
}

std::shared_ptr<grpc::Channel> open_channel(const Address& address,
                                            const Credentials& credentials) {
  check_callable(address, credentials);
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kLargestRpcMessage);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // A router that is not listening yet soon will be.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // Pings find a stream whose other end has vanished.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepAliveMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  // Bandwidth probes would answer each small message with a ping.
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);

  auto security = grpc::InsecureChannelCredentials();
  if (!credentials.certificate.empty()) {
    security = grpc::SslCredentials({.pem_root_certs = credentials.certificate});
    arguments.SetSslTargetNameOverride(Credentials::kServerName);
  }
  return grpc::CreateCustomChannel("dns:///" + address.text(), security, arguments);
}

void add_listener(grpc::ServerBuilder& builder, const Address& address,
                  const Credentials& credentials, int* port) {
  check_callable(address, credentials);
  auto security = grpc::InsecureServerCredentials();
  if (!credentials.certificate.empty()) {
    grpc::SslServerCredentialsOptions options;
    options.pem_key_cert_pairs.push_back({credentials.private_key, credentials.certificate});
    security = grpc::SslServerCredentials(options);
  }
  builder.AddListeningPort(address.text(), security, port);
  builder.SetMaxReceiveMessageSize(kLargestRpcMessage);
  // By default gRPC would share a port with another router.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kKeepAliveMs / 2);
}

void attach_secret(grpc::ClientContext& context, const Credentials& credentials) {
  context.AddMetadata(kSecretMetadata, credentials.secret);
}

bool carries_secret(const grpc::ServerContext& context, const Credentials& credentials) {
  const auto found = context.client_metadata().find(kSecretMetadata);
  return found != context.client_metadata().end() &&
         credentials.accepts({found->second.data(), found->second.size()});
}

}  // namespace tiernet
