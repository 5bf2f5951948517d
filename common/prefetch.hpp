#pragma once

namespace tiernet {

/// GCC takes a function that only prefetches for one that does nothing, and drops the calls to it.
/// This keeps them.
[[gnu::always_inline]] inline void keep_prefetches() { asm volatile(""); }

[[gnu::always_inline]] inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  keep_prefetches();
}

/// For a small record, which may lie across two cache lines.
template <class T>
[[gnu::always_inline]] inline void prefetch_whole(const T& record) {
  prefetch(&record);
  prefetch(reinterpret_cast<const char*>(&record + 1) - 1);
}

}  // namespace tiernet
