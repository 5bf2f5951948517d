#include "orchestrator/scenario/traces/logs.hpp"

#include <algorithm>
#include <array>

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

/// The first words of `text`, and empty views for those that it lacks.
template <std::size_t Count>
std::array<std::string_view, Count> first_words(std::string_view text) {
  const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  std::array<std::string_view, Count> words;
  const char* end = text.begin();
  for (std::string_view& word : words) {
    const char* start = std::find_if_not(end, text.end(), is_blank);
    end = std::find_if(start, text.end(), is_blank);
    word = {start, end};
  }
  return words;
}

/// [site] host ident user [time] "method path protocol" status bytes, and anything after that.
bool split_access_line(std::string_view line, LogFields& fields) {
  const std::size_t close = line.find("] \"");
  const std::size_t open = line.rfind('[', close);
  if (close == std::string_view::npos || open == std::string_view::npos) return false;
  const std::string_view rest = line.substr(close + 3);
  const std::size_t end = end_of_request(rest);
  if (end == std::string_view::npos) return false;
  const auto who = first_words<5>(line.substr(0, open));
  const auto reply = first_words<2>(rest.substr(end + 1));
  if (who[0].empty() || reply[1].empty()) return false;

  const auto [method, path] = split_request_line(rest.substr(0, end));
  // A user's name with a space also makes four words, but then the second is the ident, "-".
  const bool has_site = !who[3].empty() && who[4].empty() && who[1] != "-";
  fields = {who[has_site ? 1 : 0],
            line.substr(open + 1, close - open - 1),
            method,
            path,
            reply[0],
            reply[1]};
  if (has_site) fields.push_back(who[0]);
  return true;
}

/// time elapsed client result/status bytes method URL, and anything after that.
bool split_squid_line(std::string_view line, LogFields& fields) {
  const auto words = first_words<7>(line);
  if (words[6].empty() || !to_number(words[0]) || !to_unsigned(words[4])) return false;
  const std::string_view status = words[3].substr(words[3].find('/') + 1);
  if (status == words[3] || !to_unsigned(status)) return false;
  fields = {words[2], words[0], words[5], words[6], status, words[4]};
  return true;
}

/// time server client GETVIDEO video, and the content server.
bool split_youtube_line(std::string_view line, LogFields& fields) {
  const auto words = first_words<5>(line);
  if (words[4].empty() || !to_number(words[0]) ||
      !same_ignoring_case(words[3].substr(0, 3), "GET") || std::ranges::count(words[2], '.') != 3) {
    return false;
  }
  fields = {words[2], words[0], words[3], words[4], words[1]};
  return true;
}

/// Where every log has its object.
constexpr std::size_t kLoggedObject = 3;

constexpr std::size_t kLoggedSite = 6;

struct LogFormat {
  Syntax syntax;
  std::string_view shape;
  bool (*split)(std::string_view, LogFields&);
  std::string_view header;
};

const LogFormat* log_format(Syntax syntax) {
  static constexpr std::array<LogFormat, 3> kAll{{
      {Syntax::access_log, R"(HOST - - [TIME] "GET PATH HTTP/1.1" STATUS BYTES)", split_access_line,
       "client time method path status bytes site"},
      {Syntax::squid, "TIME ELAPSED CLIENT RESULT/STATUS BYTES METHOD URL", split_squid_line,
       "client time method path status bytes"},
      {Syntax::youtube, "TIME SERVER CLIENT GETVIDEO VIDEO", split_youtube_line,
       "client time request video_id server"},
  }};
  const auto* found = std::ranges::find(kAll, syntax, &LogFormat::syntax);
  return found == kAll.end() ? nullptr : found;
}

class LogTable final : public Table {
 public:
  LogTable(const std::filesystem::path& file, const LogFormat& format,
           std::span<const Column> columns)
      : Table(columns), format_(format), reader_(file) {
    for (const std::string_view name : split_words(format.header)) names_.emplace_back(name);
    found_ = match_columns(columns, names_);
    if (const auto cause = missing_column(columns, found_, names_)) reader_.fail(*cause);
    header_.assign(names_.begin(), std::ranges::find(names_, "site"));
  }

  bool next() override {
    while (const auto read = reader_.next()) {
      const std::string_view line = trim(*read);
      if (line.empty() || line[0] == '#') continue;
      if (!format_.split(line, fields_)) {
        fail(fmt::format("expected {}, found {}", format_.shape, in_quotes(line)));
      }
      if (fields_.size() > header_.size()) header_ = names_;
      if (!fields_[kLoggedObject].empty()) return true;
      ++other_lines_;  // Servers also log connections on which nothing was asked for.
    }
    return false;
  }

  [[nodiscard]] InputError error(std::string_view cause) const override {
    return {reader_.file(), reader_.line(), cause};
  }

 private:
  const LogFormat& format_;
  LineReader reader_;
  std::vector<std::string> names_;  ///< With the site, which `header_` has only once a line has.
};

}  // namespace

std::pair<std::string_view, std::string_view> split_request_line(std::string_view request) {
  request = trim(request);
  const std::string_view method = request.substr(0, request.find(' '));
  const std::string_view path = request.substr(method.size());
  return {method, trim(path.substr(0, path.rfind(" HTTP/")))};
}

bool is_line_of(const TraceLayout& layout, std::string_view line) {
  const LogFormat* format = log_format(layout.syntax);
  LogFields fields;
  return format != nullptr && format->split(trim(line), fields) &&
         (layout.name != "vhost-log" || fields.size() > kLoggedSite);
}

std::unique_ptr<Table> open_log(const std::filesystem::path& file, Syntax syntax,
                                std::span<const Column> columns) {
  return std::make_unique<LogTable>(file, *log_format(syntax), columns);
}

}  // namespace tiernet::input
