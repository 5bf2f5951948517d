#pragma once

namespace tiernet {

/// From now on Ctrl-C, SIGTERM and SIGHUP only make was_interrupted() true, so that a run can clean
/// up and keep its results. Another Ctrl-C, a second or more later, ends the program at once.
void catch_interrupts();

bool was_interrupted();

}  // namespace tiernet
