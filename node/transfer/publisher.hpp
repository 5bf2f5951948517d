#pragma once

#include <array>
#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "node/transfer/application_socket.hpp"
#include "node/transfer/publication.hpp"

namespace tiernet {

/// The producer of published files. It has a thread of its own, since it waits for the disk.
class Publisher {
 public:
  static constexpr std::size_t kMostFiles = 256;

  explicit Publisher(Descriptor socket);
  ~Publisher();

  /// Serves `file` under `name`, in place of any earlier one. Gives the version, which is a new one
  /// if `version` is 0.
  std::uint64_t publish(const Name& name, Descriptor file, std::uint64_t size, bool is_folder,
                        std::uint64_t version);
  void withdraw(const Name& name);

 private:
  struct File {
    Publication publication;
    Name metadata_name;  ///< With its version and segment.
    Descriptor content;
  };

  void serve();
  std::shared_ptr<const File> find(Bytes name);
  /// No bytes if there is no such Data.
  Bytes produce(const Interest& interest);

  ApplicationSocket socket_;
  std::array<std::uint8_t, wire::kMaxPacketSize> made_{};
  std::mutex mutex_;
  /// By the name that discovers them, and by versioned name.
  std::map<Name, std::shared_ptr<const File>> files_;
  std::map<Name, std::shared_ptr<const File>> versions_;
  std::uint64_t last_version_ = 0;
  std::thread thread_;  ///< Last, since it uses the rest.
};

}  // namespace tiernet
