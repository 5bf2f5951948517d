#include "node/transfer/publication.hpp"

#include <algorithm>
#include <array>

#include "node/wire/name.hpp"

namespace tiernet {
namespace {

/// In the range for applications, and not critical.
constexpr std::uint32_t kIsFolderType = 162;

}  // namespace

std::size_t Publication::size_of(std::uint64_t segment) const {
  return std::min<std::uint64_t>(kSegmentSize, size - segment * kSegmentSize);
}

std::vector<std::uint8_t> Publication::encode() const {
  std::vector<std::uint8_t> content(versioned_name.size() + 32);
  wire::Writer writer(content);
  writer.element(wire::tlv::name, versioned_name);
  writer.integer(wire::tlv::object_size, size);
  if (is_folder) writer.header(kIsFolderType, 0);
  content.resize(writer.written().size());
  return content;
}

std::optional<Publication> Publication::decode(Bytes content) {
  Publication publication;
  std::optional<std::uint64_t> size;
  wire::Reader reader(content);
  for (wire::Element element; reader.read(element);) {
    if (element.type == wire::tlv::name && wire::key_of(element.value)) {
      publication.versioned_name.assign(element.value.begin(), element.value.end());
    }
    if (element.type == wire::tlv::object_size) size = wire::read_integer(element.value);
    if (element.type == kIsFolderType) publication.is_folder = true;
  }
  if (!size || publication.versioned_name.empty()) return std::nullopt;
  publication.size = *size;
  return publication;
}

Name with_number(Bytes name, std::uint32_t type, std::uint64_t number) {
  Name longer(name.size() + 16);
  wire::Writer writer(longer);
  writer.raw(name);
  writer.integer(type, number);
  longer.resize(writer.written().size());
  return longer;
}

Name metadata_name(Bytes name) {
  static const Name keyword = wire::parse_name("/32=metadata");
  Name longer(name.begin(), name.end());
  longer.insert(longer.end(), keyword.begin(), keyword.end());
  return longer;
}

}  // namespace tiernet
