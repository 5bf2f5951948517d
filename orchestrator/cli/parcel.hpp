#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

// What `put` sends and `get` receives: a file as it is, or a folder as one archive, whose format is
// in docs/commands.md.

namespace tiernet {

class OutgoingParcel {
 public:
  /// Throws an InputError for what cannot be read, or is neither a file nor a folder.
  explicit OutgoingParcel(const std::filesystem::path& source);

  [[nodiscard]] bool is_folder() const { return is_folder_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  void write(const std::function<void(std::string_view)>& sink) const;

 private:
  struct Part {
    std::string heading;
    std::filesystem::path file;  ///< Empty if the heading is all.
    std::uint64_t size = 0;
  };

  void add(Part part);
  void add_entry(const std::filesystem::directory_entry& entry, const std::string& relative);

  bool is_folder_ = false;
  std::uint64_t size_ = 0;
  std::vector<Part> parts_;
};

/// Gathers in a hidden folder beside the target, and touches the target only in commit().
class IncomingParcel {
 public:
  explicit IncomingParcel(const std::filesystem::path& target);
  IncomingParcel(const IncomingParcel&) = delete;
  IncomingParcel& operator=(const IncomingParcel&) = delete;
  ~IncomingParcel();

  /// Throws an InputError if the target is in the way. Only a file may replace a file.
  void check_target(bool is_folder) const;
  void append(std::string_view bytes);
  void commit(bool is_folder);

 private:
  std::filesystem::path target_;
  std::filesystem::path draft_;
  std::ofstream content_;
};

}  // namespace tiernet
