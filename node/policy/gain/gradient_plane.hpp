#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "node/policy/gain/ascent.hpp"
#include "node/policy/gain/prober.hpp"

namespace tiernet::gain {

struct Schedule {
  Duration slot = std::chrono::seconds(5);
  double step = 0.1;
  bool smooth = true;
  /// After this many slots, the gain itself is climbed in place of its relaxation.
  std::optional<std::uint64_t> polish_after;
};

/// What a probe of projected gradient ascent carries.
struct GradientProbe {
  /// On the way up: the sum of the marginals passed or, to polish, the chance of getting here.
  double reach = 0;
  double weight = 0;  ///< On the way down: what a request that passes here goes on to cost.
  double share = 1;   ///< Of its demand's requests that take this path.
  double scale = 1;   ///< How many probes it stands for.
  std::uint32_t candidate = 0;
  std::uint32_t polish = 0;
};

/// One node's share of projected gradient ascent: it sends and passes probes, and keeps the slots.
/// The cache, the choice of paths, or both may climb by it.
class GradientPlane final : public Policy, private Prober<GradientProbe> {
 public:
  /// The forwarding policy's part. It launches the probes too.
  class PathLearner {
   public:
    virtual ~PathLearner() = default;
    virtual void on_path_cost(ObjectKey object, std::uint32_t candidate, double cost) = 0;
    virtual void on_slot_end(const AscentStep& step) = 0;
  };
  using Chooser = std::function<void(std::vector<ObjectKey>)>;

  static constexpr std::uint32_t kNoCandidate = -1;

  GradientPlane(Context& context, const Schedule& schedule);

  /// Without this, the node's marginals are 1 for what it holds and 0 for the rest.
  void steer_cache(std::uint64_t places, Chooser choose);
  void steer_paths(PathLearner& learner) { learner_ = &learner; }

  void probe(ObjectKey object, std::span<const FaceId> path, std::uint32_t candidate = kNoCandidate,
             double share = 1, double scale = 1);
  void on_request(Request& request) override;

 private:
  bool climb(Probe& probe, double weight) override;
  void descend(Probe& probe, double weight) override;
  void finish(Probe& probe) override;

  std::size_t entry_of(ObjectKey object);
  double marginal(ObjectKey object);
  void end_slot();
  [[nodiscard]] bool polishing() const {
    return schedule_.polish_after && slot_ > *schedule_.polish_after;
  }

  Context& context_;
  Schedule schedule_;
  Random random_;
  std::uint64_t slot_ = 1;
  PathLearner* learner_ = nullptr;

  Chooser choose_;
  /// Its first entry stands for all the objects that no probe has named here yet.
  std::optional<Ascent> row_;
  absl::flat_hash_map<ObjectKey, std::size_t> entries_;
  std::vector<ObjectKey> objects_;  ///< Of the other entries.
};

}  // namespace tiernet::gain
