#include "node/daemon/event_loop.hpp"

#include <atomic>
#include <csignal>
#include <future>
#include <list>

#include <asio/io_context.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/post.hpp>
#include <asio/signal_set.hpp>
#include <asio/steady_timer.hpp>

#include "node/control/client.hpp"

namespace tiernet {

struct EventLoop::State {
  asio::io_context io{1};
  asio::signal_set signals{io, SIGINT, SIGTERM, SIGHUP};
  asio::steady_timer timer{io};
  WallClock::time_point alarm_time = WallClock::time_point::max();
  Handler alarm;
  std::list<Watch> watches;
  std::atomic<bool> ended = false;
};

/// Asio's handlers share it, so that it outlives a Watch that ends while one is queued or running.
struct EventLoop::Watch::Waits : std::enable_shared_from_this<Waits> {
  using Stream = asio::posix::stream_descriptor;

  Waits(asio::io_context& io, int descriptor, Handler handler)
      : stream(io, descriptor), on_readable(std::move(handler)) {}

  void await_data() {
    stream.async_wait(Stream::wait_read,
                      [self = shared_from_this()](const std::error_code& /*for the read to find*/) {
                        if (self->stream.is_open()) self->on_readable();
                        if (self->stream.is_open()) self->await_data();
                      });
  }

  Stream stream;
  Handler on_readable;
};

EventLoop::Watch::Watch(EventLoop& loop, int descriptor, Handler on_readable)
    : waits_(std::make_shared<Waits>(loop.state_->io, descriptor, std::move(on_readable))) {
  waits_->await_data();
}

EventLoop::Watch::~Watch() { waits_->stream.release(); }

void EventLoop::Watch::await_room(Handler handler) {
  waits_->stream.async_wait(Waits::Stream::wait_write,
                            [waits = waits_, handler = std::move(handler)](const std::error_code&) {
                              if (waits->stream.is_open()) handler();
                            });
}

EventLoop::EventLoop() : state_(std::make_unique<State>()) {
  state_->signals.async_wait([this](const std::error_code&, int /*signal*/) { stop(); });
}

EventLoop::~EventLoop() = default;

void EventLoop::run() {
  try {
    state_->io.run();
  } catch (...) {
    state_->ended = true;
    throw;
  }
  state_->ended = true;
}

void EventLoop::stop() { state_->io.stop(); }

void EventLoop::post(Handler handler) { asio::post(state_->io, std::move(handler)); }

EventLoop::Handler EventLoop::doorbell(Handler handler) {
  const auto waiting = std::make_shared<std::atomic<bool>>(false);
  return [this, waiting, handler = std::move(handler)] {
    if (waiting->exchange(true)) return;
    post([waiting, handler] {
      waiting->store(false);
      handler();
    });
  };
}

void EventLoop::call(const Handler& handler) {
  // An exception is moved across as a value: ThreadSanitizer cannot see two threads share one.
  const auto task = std::make_shared<std::packaged_task<std::exception_ptr()>>([&handler] {
    try {
      handler();
      return std::exception_ptr();
    } catch (...) {
      return std::current_exception();
    }
  });
  std::future<std::exception_ptr> done = task->get_future();
  post([task] { (*task)(); });
  while (done.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (state_->ended) throw RouterUnavailable("the router is stopping");
  }
  if (const std::exception_ptr error = done.get()) std::rethrow_exception(error);
}

void EventLoop::watch(int descriptor, Handler handler) {
  state_->watches.emplace_back(*this, descriptor, std::move(handler));
}

void EventLoop::on_alarm(Handler handler) { state_->alarm = std::move(handler); }

void EventLoop::ring_by(WallClock::time_point time) {
  State& state = *state_;
  if (time >= state.alarm_time) return;
  state.alarm_time = time;
  state.timer.expires_at(time);
  state.timer.async_wait([&state](const std::error_code& superseded) {
    if (superseded) return;
    state.alarm_time = WallClock::time_point::max();
    state.alarm();
  });
}

}  // namespace tiernet
