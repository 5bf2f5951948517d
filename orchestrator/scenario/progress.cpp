#include "orchestrator/scenario/progress.hpp"

#include <utility>

namespace tiernet::input {
namespace {

thread_local const LoadProgress* load_listener = nullptr;

}  // namespace

ProgressScope::ProgressScope(const LoadProgress& listener)
    : outer_(std::exchange(load_listener, listener ? &listener : nullptr)) {}

ProgressScope::~ProgressScope() { load_listener = outer_; }

void show_progress(std::string_view step, double share) {
  if (load_listener != nullptr) (*load_listener)(step, share);
}

}  // namespace tiernet::input
