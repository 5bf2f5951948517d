#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "orchestrator/scenario/text/bytes.hpp"
#include "orchestrator/scenario/text/encoding.hpp"

namespace tiernet::input {

/// Streams a text file as lines of UTF-8, whatever its packing, encoding and line ends.
class LineReader {
 public:
  static constexpr std::size_t kLongestLine = std::size_t{1} << 20;
  static constexpr const char* kUsualCodePage = "Windows-1252";

  /// Text that is not Unicode is read in `code_page`.
  explicit LineReader(const std::filesystem::path& file, std::size_t longest_line = kLongestLine,
                      std::string code_page = kUsualCodePage);
  LineReader(const LineReader&) = delete;
  LineReader& operator=(const LineReader&) = delete;

  /// The view lasts until the next call.
  std::optional<std::string_view> next() {
    if (unread_.empty() && !refill()) return std::nullopt;
    const std::string_view line = unread_.substr(0, unread_.find('\n'));
    unread_.remove_prefix(line.size() + 1);
    ++line_;
    return line;
  }

  /// The number of the line last given, from 1.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] const std::string& file() const { return file_; }
  /// Whether some of what was read so far is not Unicode.
  [[nodiscard]] bool used_code_page() const { return used_code_page_; }
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  bool refill();
  bool read_block();
  void unify_line_ends(std::size_t from);
  void repair_encoding();
  [[noreturn]] void fail_ahead(std::string_view before, std::string_view cause) const;

  std::string file_;
  std::size_t longest_line_;
  std::string code_page_;
  std::unique_ptr<ByteSource> source_;
  std::optional<Decoder> wide_;
  std::string raw_;
  std::string partial_;  ///< Decoded, but not yet known to be whole lines.
  std::string lines_;    ///< Whole lines, each with its '\n'.
  std::string_view unread_;
  std::size_t line_ = 0;
  bool started_ = false;
  bool used_code_page_ = false;
  bool after_return_ = false;
};

/// All that a LineReader gives, with '\n' after each line. Refuses more than `limit` bytes.
std::string read_text(const std::filesystem::path& file, std::size_t limit,
                      std::string code_page = LineReader::kUsualCodePage);

}  // namespace tiernet::input
