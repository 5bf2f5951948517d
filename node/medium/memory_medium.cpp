#include "node/medium/memory_medium.hpp"

#include <array>
#include <cstring>
#include <stdexcept>

namespace tiernet {

std::optional<Medium::Blob> MemoryMedium::write(const ObjectLabel& /*label*/,
                                                std::span<const Bytes> chunks) {
  if (free_.empty()) {
    free_.push_back(static_cast<Blob>(images_.size()));
    images_.emplace_back();
  }
  const Blob blob = free_.back();
  free_.pop_back();

  const std::size_t table = (chunks.size() + 1) * sizeof(std::size_t);
  std::size_t size = table;
  for (const Bytes chunk : chunks) size += chunk.size();
  Image& image = images_[blob];
  if (image.capacity() < size || image.capacity() > size + size / 4) image = Image();
  image.reserve(size);
  image.resize(table);
  for (std::size_t i = 0; i <= chunks.size(); ++i) {
    const std::size_t start = image.size();
    std::memcpy(&image[i * sizeof start], &start, sizeof start);
    if (i < chunks.size()) image.insert(image.end(), chunks[i].begin(), chunks[i].end());
  }
  return blob;
}

std::optional<Bytes> MemoryMedium::peek(Blob blob, std::uint32_t chunk) {
  const Image& image = images_[blob];
  std::array<std::size_t, 2> bounds{};
  std::memcpy(bounds.data(), &image[chunk * sizeof(std::size_t)], sizeof bounds);
  return Bytes(image).subspan(bounds[0], bounds[1] - bounds[0]);
}

void MemoryMedium::read(Blob /*blob*/, std::uint32_t /*chunk*/, std::uint64_t /*ticket*/) {
  throw std::logic_error("a chunk in memory needs no read");
}

void MemoryMedium::release(Blob blob) {
  // An eviction is followed by an admission, which can reuse the memory. More is not kept.
  constexpr std::size_t kImagesKept = 2;
  free_.push_back(blob);
  if (free_.size() > kImagesKept) images_[free_[free_.size() - kImagesKept - 1]] = Image();
}

}  // namespace tiernet
