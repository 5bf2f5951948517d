#pragma once

#include <functional>
#include <memory>

#include "node/control/scenario_clock.hpp"

namespace tiernet {

/// The forwarding thread's Asio loop. Only post(), call() and stop() are for other threads.
class EventLoop {
 public:
  using Handler = std::function<void()>;

  /// Calls a handler whenever a descriptor has something to read, for as long as it exists. The
  /// descriptor must outlive it. A handler may destroy its own watch.
  class Watch {
   public:
    Watch(EventLoop& loop, int descriptor, Handler on_readable);
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch();

    /// Calls `handler` once, when there is room to write.
    void await_room(Handler handler);

   private:
    struct Waits;
    std::shared_ptr<Waits> waits_;
  };

  /// SIGINT, SIGTERM and SIGHUP stop it.
  EventLoop();
  ~EventLoop();

  /// Until stop(). No handler runs once it has returned or thrown.
  void run();
  void stop();

  void post(Handler handler);
  /// Gives a function, for any thread, that posts `handler` unless it is waiting to run already.
  /// However often that is called, the queue does not grow, and other work gets its turn.
  Handler doorbell(Handler handler);
  /// Posts and waits, passing on any exception. Throws RouterUnavailable if the loop has ended.
  void call(const Handler& handler);

  /// A Watch that lasts as long as the loop.
  void watch(int descriptor, Handler handler);

  /// There is one alarm. It rings once, at the earliest time asked for since it last rang.
  void on_alarm(Handler handler);
  void ring_by(WallClock::time_point time);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tiernet
