#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "node/control/rpc.hpp"

namespace tiernet {

class Engine;

/// Serves proto/files.proto. Its producer and consumers are applications of the router like any
/// other, and run off the forwarding thread.
class FileService {
 public:
  /// Runs its argument on the forwarding thread, and waits.
  using WithEngine = std::function<void(const std::function<void(Engine&)>&)>;

  /// Adds its service to the server being built. Published files go in `folder`, with no name.
  FileService(grpc::ServerBuilder& builder, Credentials credentials, std::filesystem::path folder,
              WithEngine with_engine);
  ~FileService();

 private:
  class Calls;
  std::unique_ptr<Calls> calls_;
};

}  // namespace tiernet
