#include "orchestrator/scenario/text/bytes.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "common/error.hpp"
#include "orchestrator/scenario/progress.hpp"
#include "orchestrator/scenario/text/packed.hpp"

namespace tiernet::input {
namespace {

class PlainFile final : public ByteSource {
 public:
  explicit PlainFile(const std::filesystem::path& file)
      : name_(file.string()), step_("reading " + file.filename().string()) {
    std::error_code ignored;
    const auto status = std::filesystem::status(file, ignored);
    if (is_directory(status)) fail("expected a file, found a folder");
    if (exists(status) && !is_regular_file(status)) {
      fail("expected a regular file, since it is read more than once");
    }
    file_.reset(std::fopen(name_.c_str(), "rbe"));
    if (!file_) fail(std::strerror(errno));
    size_ = std::filesystem::file_size(file, ignored);
  }

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file_.get());
    if (std::ferror(file_.get()) != 0) fail(std::strerror(errno));
    done_ += count;
    if (done_ < size_) {
      show_progress(step_, static_cast<double>(done_) / static_cast<double>(size_));
    }
    return count;
  }

  [[noreturn]] void fail(std::string_view cause) const { throw InputError(name_, 0, cause); }

 private:
  struct Close {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
  };

  std::string name_;
  std::string step_;
  std::uint64_t size_ = 0;
  std::uint64_t done_ = 0;
  std::unique_ptr<std::FILE, Close> file_;
};

std::string start_of(ByteSource& source, std::size_t count) {
  std::string start(count, '\0');
  start.resize(source.read(start));
  return start;
}

}  // namespace

std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& file) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kUnreadable{{
      {"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
      {"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"},
      {"7z\xbc\xaf", "a 7z archive; unpack it"},
      {"PAR1\x15", "a Parquet file; save it as CSV"},
  }};
  PlainFile probe(file);
  const std::string start = start_of(probe, 8);
  for (const auto& [magic, what] : kUnreadable) {
    if (start.starts_with(magic)) probe.fail(fmt::format("this is {}", what));
  }
  return unpacked(std::make_unique<PlainFile>(file), file.string(), start);
}

std::string first_bytes(const std::filesystem::path& file, std::size_t count) {
  return start_of(*open_bytes(file), count);
}

}  // namespace tiernet::input
