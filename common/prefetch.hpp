#pragma once

namespace tiernet {

/// GCC takes a function that only prefetches for one that does nothing, and drops the calls to it.
/// This keeps them.
[[gnu::always_inline]] inline void keep_prefetches() { asm volatile(""); }

[[gnu::always_inline]] inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  keep_prefetches();
}

}  // namespace tiernet
