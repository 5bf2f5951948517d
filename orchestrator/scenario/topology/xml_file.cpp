#include "orchestrator/scenario/topology/xml_file.hpp"

#include <algorithm>

#include "orchestrator/scenario/text/lines.hpp"
#include "orchestrator/scenario/text/strings.hpp"
#include "orchestrator/scenario/topology/formats.hpp"

namespace tiernet::input {
namespace {

/// The code page that the XML declaration names. We tell the forms of Unicode by ourselves.
std::string declared_code_page(const std::filesystem::path& file) {
  const std::string start = first_bytes(file, 256);
  pugi::xml_document head;
  head.load_buffer(start.data(), start.size(), pugi::parse_declaration);
  const std::string name = lower_case(head.first_child().attribute("encoding").value());
  const bool usual =
      name.empty() || name.starts_with("utf") || name.ends_with("ascii") || name == "iso-8859-1";
  return usual ? LineReader::kUsualCodePage : name;
}

}  // namespace

bool is_element(const pugi::xml_node& node, std::string_view name) {
  const std::string_view full = node.name();
  return full.substr(full.find(':') + 1) == name;
}

XmlFile::XmlFile(const std::filesystem::path& file)
    : file_(file.string()), text_(read_text(file, kLargestTopology, declared_code_page(file))) {
  const auto parsed =
      document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed)
    fail_at(parsed.offset, std::string("this is not valid XML: ") + parsed.description());
}

void XmlFile::fail_at(std::ptrdiff_t offset, std::string_view cause) const {
  const std::string_view before =
      std::string_view(text_).substr(0, std::max<std::ptrdiff_t>(offset, 0));
  throw InputError(file_, 1 + std::ranges::count(before, '\n'), cause);
}

void XmlFile::for_each(const pugi::xml_node& parent, std::string_view name,
                       const std::function<void(const pugi::xml_node&)>& action) const {
  for (const pugi::xml_node& child : parent.children()) {
    try {
      if (is_element(child, name)) action(child);
    } catch (const InputError& error) {
      fail(child, error.what());
    }
  }
}

}  // namespace tiernet::input
