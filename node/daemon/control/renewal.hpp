#pragma once

namespace tiernet {

/// Starts this program again in this process, with the same command line. Every thread ends where
/// it stands, and no file is left open but the standard three. Returns only by throwing.
[[noreturn]] void renew_process();

}  // namespace tiernet
