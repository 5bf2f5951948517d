#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "common/time.hpp"
#include "node/control/rpc.hpp"
#include "node/model/ids.hpp"

namespace tiernet {

struct FileFacts {
  std::uint64_t size = 0;
  bool is_folder = false;
  std::uint64_t version = 0;  ///< To publish with 0 makes a new one.
};

/// Calls one router's file service; see proto/files.proto. Failures are runtime_errors.
class FileClient {
 public:
  using Sink = std::function<void(std::string_view)>;

  /// A transfer ends soon after `cancelled` turns true. Another thread asks it.
  FileClient(const Address& control, Credentials credentials, std::function<bool()> cancelled);

  /// `write` hands the whole content to the sink that it gets. Gives the version.
  std::uint64_t publish(Bytes name, const FileFacts& facts,
                        const std::function<void(const Sink&)>& write);
  void withdraw(Bytes name);
  /// Gives the number of retransmissions, once all the content has been handed over.
  std::uint64_t fetch(Bytes name, Duration patience,
                      const std::function<void(const FileFacts&, std::string_view)>& deliver);
  /// By face.
  std::vector<std::string> neighbours();

 private:
  class Call;

  Credentials credentials_;
  std::function<bool()> cancelled_;
  std::shared_ptr<grpc::Channel> channel_;
};

}  // namespace tiernet
