#include "orchestrator/cli/parcel.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include <fcntl.h>
#include <fmt/core.h>

#include "common/descriptor.hpp"
#include "common/error.hpp"

namespace tiernet {
namespace {

constexpr std::string_view kArchiveHeading = "tiernet-folder 1\n";
constexpr std::size_t kLongestArchivePath = 4096;

/// False if there were fewer than `size` bytes.
bool copy_bytes(std::istream& from, std::uint64_t size,
                const std::function<void(std::string_view)>& sink) {
  std::string block(std::min<std::uint64_t>(size, 256 << 10), '\0');
  for (; size > 0; size -= block.size()) {
    block.resize(std::min<std::uint64_t>(size, block.size()));
    if (!from.read(block.data(), std::ssize(block))) return false;
    sink(block);
  }
  return true;
}

bool stays_inside(const std::string& text) {
  const std::filesystem::path path(text);
  return !text.empty() && text.find('\0') == std::string::npos && path.is_relative() &&
         std::none_of(path.begin(), path.end(), [](const auto& part) { return part == ".."; });
}

void flush_to_disk(const std::filesystem::path& file) {
  const std::string complaint = "cannot write " + file.string();
  const Descriptor opened(open(file.c_str(), O_RDONLY | O_CLOEXEC), complaint);
  if (fsync(opened.get()) != 0) throw std::system_error(errno, std::generic_category(), complaint);
}

/// An archive has no links, so no entry can lead a later one out of the folder.
bool unpack_entry(std::istream& archive, const std::filesystem::path& folder) {
  char kind = 0;
  std::size_t length = 0;
  std::uint64_t size = 0;
  archive >> kind >> length >> size;
  if (archive.get() != '\n' || length > kLongestArchivePath) return false;
  std::string relative(length, '\0');
  if (!archive.read(relative.data(), std::ssize(relative)) || !stays_inside(relative)) return false;
  const std::filesystem::path path = folder / relative;
  if (kind == 'd') return create_directory(path);
  if (kind != 'f' && kind != 'x') return false;

  std::ofstream file(path, std::ios::binary);
  const bool whole = copy_bytes(archive, size, [&](std::string_view bytes) { file << bytes; });
  if (!file.flush()) throw std::system_error(errno, std::generic_category(), relative);
  if (kind == 'x') {
    // For whoever may read it.
    const auto readers = static_cast<unsigned>(status(path).permissions()) & 0444U;
    permissions(path, std::filesystem::perms(readers >> 2), std::filesystem::perm_options::add);
  }
  return whole;
}

void unpack_archive(const std::filesystem::path& file, const std::filesystem::path& folder) {
  std::ifstream archive(file, std::ios::binary);
  std::string heading(kArchiveHeading.size(), '\0');
  bool sound = archive.read(heading.data(), std::ssize(heading)) && heading == kArchiveHeading;
  create_directory(folder);
  while (sound && archive.peek() != EOF) sound = unpack_entry(archive, folder);
  if (!sound) throw std::runtime_error("the folder's archive is damaged, or of a later version");
}

}  // namespace

OutgoingParcel::OutgoingParcel(const std::filesystem::path& source) {
  try {
    is_folder_ = is_directory(source);
    if (is_folder_) {
      add({.heading = std::string(kArchiveHeading)});
      for (const auto& entry : std::filesystem::recursive_directory_iterator(source)) {
        add_entry(entry, entry.path().lexically_relative(source).string());
      }
    } else if (is_regular_file(source)) {
      add({.file = source, .size = file_size(source)});
    } else {
      throw InputError(source.string(), 0,
                       exists(source) ? "expected a file or a folder" : "no such file or folder");
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw InputError((error.path1().empty() ? source : error.path1()).string(), 0,
                     error.code().message());
  }
}

void OutgoingParcel::add_entry(const std::filesystem::directory_entry& entry,
                               const std::string& relative) {
  const auto heading = [&](char kind, std::uint64_t size) {
    return fmt::format("{} {} {}\n{}", kind, relative.size(), size, relative);
  };
  if (entry.is_directory() && !entry.is_symlink()) return add({.heading = heading('d', 0)});
  if (!entry.is_regular_file()) {
    throw InputError(entry.path().string(), 0, "expected a file, a link to a file, or a folder");
  }
  using std::filesystem::perms;
  const bool runs = (entry.status().permissions() & perms::owner_exec) != perms::none;
  const std::uint64_t size = entry.file_size();
  add({heading(runs ? 'x' : 'f', size), entry.path(), size});
}

void OutgoingParcel::add(Part part) {
  if (!part.file.empty() && access(part.file.c_str(), R_OK) != 0) {
    throw InputError(part.file.string(), 0, "cannot be read");
  }
  size_ += part.heading.size() + part.size;
  parts_.push_back(std::move(part));
}

void OutgoingParcel::write(const std::function<void(std::string_view)>& sink) const {
  for (const Part& part : parts_) {
    sink(part.heading);
    if (part.file.empty()) continue;
    std::ifstream file(part.file, std::ios::binary);
    if (!copy_bytes(file, part.size, sink) || file.peek() != EOF) {
      throw std::runtime_error(part.file.string() + " changed while it was read");
    }
  }
}

IncomingParcel::IncomingParcel(const std::filesystem::path& target)
    : target_(target.has_filename() ? target : target.parent_path()) {
  std::string draft = target_.parent_path() / ".tiernet-get-XXXXXX";
  if (mkdtemp(draft.data()) == nullptr) {
    const std::string cause = std::strerror(errno);
    throw InputError(target.string(), 0, "cannot be written: " + cause);
  }
  draft_ = draft;
  content_.open(draft_ / "content", std::ios::binary);
}

IncomingParcel::~IncomingParcel() {
  std::error_code ignored;
  remove_all(draft_, ignored);
}

void IncomingParcel::check_target(bool is_folder) const {
  const auto found = symlink_status(target_);
  if (!exists(found) || (!is_folder && is_regular_file(found))) return;
  throw InputError(target_.string(), 0, "exists already; only a file may replace a file");
}

void IncomingParcel::append(std::string_view bytes) {
  if (!(content_ << bytes).flush()) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + target_.string());
  }
}

void IncomingParcel::commit(bool is_folder) {
  content_.close();
  if (is_folder) {
    unpack_archive(draft_ / "content", draft_ / "folder");
  } else {
    flush_to_disk(draft_ / "content");
  }
  check_target(is_folder);
  rename(draft_ / (is_folder ? "folder" : "content"), target_);
}

}  // namespace tiernet
