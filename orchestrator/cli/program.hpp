#pragma once

namespace tiernet {

/// All of `tiernet`. A program of your own can add policies to Registry::global(), then call this.
int run_program(int argc, const char* const* argv);

}  // namespace tiernet
