#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include <pugixml.hpp>

namespace tiernet::input {

/// Whatever its namespace.
bool is_element(const pugi::xml_node& node, std::string_view name);

/// A parsed document, whose errors name their line.
class XmlFile {
 public:
  explicit XmlFile(const std::filesystem::path& file);

  [[nodiscard]] pugi::xml_node root_element() const { return document_.document_element(); }
  [[noreturn]] void fail(const pugi::xml_node& node, std::string_view cause) const {
    fail_at(node.offset_debug(), cause);
  }
  /// Calls `action` with each child of that name, and places its InputError.
  void for_each(const pugi::xml_node& parent, std::string_view name,
                const std::function<void(const pugi::xml_node&)>& action) const;

 private:
  [[noreturn]] void fail_at(std::ptrdiff_t offset, std::string_view cause) const;

  std::string file_;
  std::string text_;
  pugi::xml_document document_;
};

}  // namespace tiernet::input
