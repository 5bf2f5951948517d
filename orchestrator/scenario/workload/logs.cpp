#include "orchestrator/scenario/workload/logs.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "orchestrator/scenario/text/layout.hpp"
#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"

namespace tiernet::input {
namespace {

using LogFields = std::vector<std::string_view>;

/// The quote that ends the request: the first with a status after it. Old servers did not escape
/// quotes in paths.
std::size_t end_of_request(std::string_view rest) {
  for (auto at = rest.find("\" "); at != std::string_view::npos; at = rest.find("\" ", at + 1)) {
    const std::string_view status = rest.substr(at + 2, 4);
    if (status.size() == 4 && status[3] == ' ' && to_unsigned(status.substr(0, 3))) return at;
  }
  return std::string_view::npos;
}

/// host ident user [time] "method path protocol" status bytes, and anything after that.
bool split_access_line(std::string_view line, LogFields& fields) {
  const std::size_t open = line.find('[', 1);
  const std::size_t close = line.find("] \"", open);
  if (close == std::string_view::npos) return false;
  const std::string_view rest = line.substr(close + 3);
  const std::size_t end = end_of_request(rest);
  if (end == std::string_view::npos) return false;
  const auto who = split_words(line.substr(0, open));
  const auto reply = split_words(rest.substr(end + 1));
  if (who.empty() || reply.size() < 2) return false;

  const std::string_view request = trim(rest.substr(0, end));
  const std::string_view method = request.substr(0, request.find(' '));
  std::string_view path = request.substr(method.size());
  path = trim(path.substr(0, path.rfind(" HTTP/")));
  // A virtual host may come before the client.
  fields = {who[who.size() == 4 ? 1 : 0],
            line.substr(open + 1, close - open - 1),
            method,
            path,
            reply[0],
            reply[1]};
  return true;
}

/// time elapsed client result/status bytes method URL, and anything after that.
bool split_squid_line(std::string_view line, LogFields& fields) {
  const auto words = split_words(line);
  if (words.size() < 7 || !to_number(words[0]) || !to_unsigned(words[4])) return false;
  const auto result = split_at(words[3], '/');
  if (result.size() != 2 || !to_unsigned(result[1])) return false;
  fields = {words[2], words[0], words[5], words[6], result[1], words[4]};
  return true;
}

/// time server client GETVIDEO video, and the content server.
bool split_youtube_line(std::string_view line, LogFields& fields) {
  const auto words = split_words(line);
  if (words.size() < 5 || !same_ignoring_case(words[3].substr(0, 3), "GET") ||
      std::ranges::count(words[2], '.') != 3) {
    return false;
  }
  fields = {words[2], words[0], words[3], words[4], words[1]};
  return true;
}

/// Where every log has its object.
constexpr std::size_t kLoggedObject = 3;

struct LogFormat {
  std::string_view name;
  std::string_view shape;
  bool (*split)(std::string_view, LogFields&);
  std::vector<std::string> header;
};

const std::vector<LogFormat>& log_formats() {
  static const std::vector<std::string> web{"client", "time", "method", "path", "status", "bytes"};
  static const std::vector<LogFormat> all{
      {"access-log", R"(HOST - - [TIME] "GET PATH HTTP/1.1" STATUS BYTES)", split_access_line, web},
      {"squid", "TIME ELAPSED CLIENT RESULT/STATUS BYTES METHOD URL", split_squid_line, web},
      {"youtube",
       "TIME SERVER CLIENT GETVIDEO VIDEO",
       split_youtube_line,
       {"client", "time", "request", "video_id", "server"}},
  };
  return all;
}

class LogTable final : public Table {
 public:
  LogTable(const Setting& request_class, const LogFormat& format, std::span<const Column> columns)
      : Table(columns), format_(format), reader_(request_class["trace"].text) {
    found_ = match_columns(columns, format.header);
    for (std::size_t column = 0; column < columns.size(); ++column) {
      if (!columns[column].required || found_[column].field < format.header.size()) continue;
      request_class.fail(fmt::format("this log has no column {}; {}",
                                     in_quotes(columns[column].headers[0]),
                                     suggest(columns[column].headers[0], format.header)));
    }
  }

  bool next() override {
    while (const auto read = reader_.next()) {
      const std::string_view line = trim(*read);
      if (line.empty() || line[0] == '#') continue;
      if (!format_.split(line, fields_)) {
        fail(fmt::format("expected {}, found {}", format_.shape, in_quotes(line)));
      }
      // Servers also log connections on which nothing was asked for.
      if (!fields_[kLoggedObject].empty()) return true;
    }
    return false;
  }

  [[nodiscard]] InputError error(std::string_view cause) const override {
    return {reader_.file(), reader_.line(), cause};
  }

 private:
  const LogFormat& format_;
  LineReader reader_;
};

}  // namespace

std::string_view detect_text_format(const std::filesystem::path& file) {
  constexpr int kLinesTried = 3;
  LineReader reader(file);
  LogFields fields;
  for (int tried = 0; tried < kLinesTried;) {
    const auto line = reader.next();
    if (!line) break;
    if (trim(*line).empty() || line->starts_with('#')) continue;
    for (const LogFormat& format : log_formats()) {
      if (format.split(trim(*line), fields)) return format.name;
    }
    ++tried;
  }
  return "table";
}

std::unique_ptr<Table> open_log(const Setting& request_class, std::string_view format,
                                std::span<const Column> columns) {
  return std::make_unique<LogTable>(
      request_class, *std::ranges::find(log_formats(), format, &LogFormat::name), columns);
}

}  // namespace tiernet::input
