#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "node/model/ids.hpp"

// Message bodies are plain values laid end to end. Give a struct no padding.

namespace tiernet {

static_assert(std::endian::native == std::endian::little, "message bodies are little-endian");

template <class T>
concept PlainValue = std::is_trivially_copyable_v<T>;

class MessageWriter {
 public:
  explicit MessageWriter(std::size_t expected_size = 0) { body_.reserve(expected_size); }

  template <PlainValue T>
  MessageWriter& put(const T& value) {
    return put_all(std::span<const T>(&value, 1));
  }

  /// Without a length, so it must come last, or the reader must know the count.
  template <PlainValue T>
  MessageWriter& put_all(std::span<const T> values) {
    const std::size_t end = body_.size();
    body_.resize(end + values.size_bytes());
    if (!values.empty()) std::memcpy(&body_[end], values.data(), values.size_bytes());
    return *this;
  }

  std::vector<std::uint8_t> finish() { return std::move(body_); }

 private:
  std::vector<std::uint8_t> body_;
};

class MessageReader {
 public:
  explicit MessageReader(Bytes body) : rest_(body) {}

  /// Empty if the body is too short.
  template <PlainValue T>
  std::optional<T> get() {
    if (rest_.size() < sizeof(T)) return std::nullopt;
    T value{};
    std::memcpy(&value, rest_.data(), sizeof(T));
    rest_ = rest_.subspan(sizeof(T));
    return value;
  }

  /// Replaces `values` with the next `count`. False if the body is too short.
  template <PlainValue T>
  bool get_some(std::vector<T>& values, std::size_t count) {
    if (rest_.size() / sizeof(T) < count) return false;
    MessageReader(rest_.first(count * sizeof(T))).get_all(values);
    rest_ = rest_.subspan(count * sizeof(T));
    return true;
  }

  /// Replaces `values` with the rest of the body.
  template <PlainValue T>
  void get_all(std::vector<T>& values) {
    values.resize(rest_.size() / sizeof(T));
    if (!values.empty()) std::memcpy(values.data(), rest_.data(), values.size() * sizeof(T));
    rest_ = {};
  }

 private:
  Bytes rest_;
};

}  // namespace tiernet
