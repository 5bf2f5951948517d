#include "orchestrator/backend/real/feeder.hpp"

#include <algorithm>
#include <span>

namespace tiernet {
namespace {

constexpr std::uint64_t kMaxUnfinishedRequests = 1'000'000;
/// Small enough that taking a batch does not hold up forwarding.
constexpr std::size_t kMaxFeedBatch = 8192;

}  // namespace

Feeder::Feeder(const Scenario& scenario)
    : stream_(scenario.open_requests()),
      next_(stream_->next()),
      accounts_(scenario.routers.size()) {}

void Feeder::read_until(Time horizon) {
  while (next_ && next_->request.time <= horizon && read_ - finished_ < kMaxUnfinishedRequests) {
    accounts_[next_->node].unsent.push_back(next_->request);
    ++read_;
    next_ = stream_->next();
  }
}

bool Feeder::has_unfinished(NodeId node) const {
  const Account& account = accounts_[node];
  return !account.unsent.empty() || account.finished < account.sent;
}

void Feeder::feed(NodeId node, RouterClient& router) {
  Account& account = accounts_[node];
  const std::span<const ScheduledRequest> unsent = account.unsent;
  std::size_t taken = 0;
  std::uint64_t finished = 0;
  do {
    const auto batch = unsent.subspan(taken, std::min(unsent.size() - taken, kMaxFeedBatch));
    finished = router.feed(account.sent + taken, batch);
    taken += batch.size();
  } while (taken < unsent.size());
  account.unsent.clear();
  account.sent += taken;
  finished_ += finished - account.finished;
  account.finished = finished;
}

}  // namespace tiernet
