#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "orchestrator/scenario/settings/setting.hpp"
#include "orchestrator/scenario/traces/layouts.hpp"

namespace tiernet::input {

enum class RowKind : std::uint8_t { unknown, read, write, remove, skip };

/// By the usual words of caches, disks and object stores, in any case.
RowKind kind_of_operation(std::string_view word);

/// Tells what a row does: by the class's `operations`, the layout's codes, or the usual words.
class OperationNames {
 public:
  OperationNames(const Setting& operations, const TraceLayout& layout);

  RowKind operator()(std::string_view cell);

 private:
  std::vector<std::pair<std::string, RowKind>> given_;
  std::vector<std::pair<std::string, RowKind>> seen_;
};

}  // namespace tiernet::input
