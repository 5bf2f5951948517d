#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "node/control/file_client.hpp"
#include "orchestrator/backend/deployment/network_record.hpp"
#include "orchestrator/backend/tools/process.hpp"

namespace tiernet {

/// What `put` has published in a network that is up, and the routes to it. The list is in the
/// network's private folder, where every `put` and the network's owner take turns at it.
class Publications {
 public:
  /// `folder` has the network's record.
  Publications(std::filesystem::path folder, InterruptCheck interrupted);

  /// Hands a router the content, and gives the others routes to it. If a fault will restart that
  /// router, a copy is kept for restore().
  void publish(NodeId node, Bytes name, FileFacts facts,
               const std::function<void(const FileClient::Sink&)>& write);
  /// Publishes again, in the same versions, what a router had before it restarted.
  void restore(NodeId node);
  /// Makes every route fit the links that the record now has as working.
  void reroute();

 private:
  struct Entry {
    std::vector<std::uint8_t> name;
    NodeId node = 0;
    FileFacts facts;
    std::string copy;  ///< Its file in our folder, if it has one.
  };

  /// Waits for our turn, which lasts as long as the result, and reads the record again.
  [[nodiscard]] Descriptor take_turn();
  [[nodiscard]] std::vector<Entry> read_list() const;
  void add_to_list(const Entry& entry) const;
  [[nodiscard]] FileClient files_at(NodeId node) const;
  void route(const std::vector<Entry>& entries) const;

  std::filesystem::path network_folder_;
  InterruptCheck interrupted_;
  NetworkRecord network_;
  Credentials credentials_;
  std::filesystem::path folder_;
};

}  // namespace tiernet
