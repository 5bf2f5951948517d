#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "orchestrator/scenario/text/bytes.hpp"

namespace tiernet::input {

/// Unpacks `file` if its first eight bytes, `start`, are those of gzip, zstd, xz or bzip2.
std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> file, const std::string& name,
                                     std::string_view start);

}  // namespace tiernet::input
