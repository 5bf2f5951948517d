#pragma once

#include <utility>

#include "node/model/core_state.hpp"

namespace tiernet {

/// A CoreState with the whole configuration, which only policies are shown.
struct NodeState : CoreState {
  explicit NodeState(RouterConfig whole, Timeline* shared_timeline = nullptr,
                     const TrainSettings& train_settings = {})
      : CoreState(whole, shared_timeline, train_settings), config(std::move(whole)) {}

  const RouterConfig config;
};

}  // namespace tiernet
