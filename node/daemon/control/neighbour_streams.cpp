#include "node/daemon/control/neighbour_streams.hpp"

#include <algorithm>
#include <atomic>
#include <deque>
#include <mutex>
#include <thread>

#include <grpcpp/alarm.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "node/daemon/control/message_window.hpp"
#include "proto/control.grpc.pb.h"

namespace tiernet {

class NeighbourStreams::Exchange {
  friend class NeighbourStreams;

 public:
  Exchange(grpc::ServerBuilder& builder, Credentials credentials, std::function<void()> on_arrival)
      : credentials_(std::move(credentials)),
        on_arrival_(std::move(on_arrival)),
        queue_(builder.AddCompletionQueue()) {
    builder.RegisterService(&service_);
  }

 private:
  static constexpr const char* kFromMetadata = "tiernet-from-bin";
  static constexpr std::chrono::milliseconds kFirstRetry{20};
  static constexpr std::chrono::milliseconds kSlowestRetry{1000};

  /// Either end of one call. It lives as long as an operation on it is under way.
  struct Stream {
    grpc::ClientContext client_context;
    grpc::ServerContext server_context;
    std::unique_ptr<grpc::ClientAsyncReaderWriter<proto::Frame, proto::Frame>> dialled;
    grpc::ServerAsyncReaderWriter<proto::Frame, proto::Frame> accepted{&server_context};
    proto::Frame incoming;
    proto::Frame outgoing;
    bool can_write = false;

    void read(void* tag) {
      dialled ? dialled->Read(&incoming, tag) : accepted.Read(&incoming, tag);
    }
    void write(void* tag) {
      dialled ? dialled->Write(outgoing, tag) : accepted.Write(outgoing, tag);
    }
    void cancel() { dialled ? client_context.TryCancel() : server_context.TryCancel(); }
  };
  using SharedStream = std::shared_ptr<Stream>;

  struct Peer {
    Neighbour neighbour;
    // Under the mutex.
    MessageWindow window;
    bool connected = false;
    std::uint64_t connections = 0;
    // Only for the streams' thread.
    std::unique_ptr<proto::Neighbour::Stub> stub;  ///< If this end dials.
    SharedStream stream;
    grpc::Alarm retry;
    std::chrono::milliseconds retry_delay = kFirstRetry;
  };

  using Completion = std::function<void(bool succeeded)>;

  /// The tag for an operation, which runs `completion` on the streams' thread.
  void* then(Completion completion) {
    auto* tag = new Completion(std::move(completion));
    ++under_way_;  // Last, so that ThreadSanitizer sees the hand-over, which gRPC's queue hides.
    return tag;
  }

  void serve() {
    accept();
    void* tag = nullptr;
    bool succeeded = false;
    while ((!stopping_ || under_way_ > 0) && queue_->Next(&tag, &succeeded)) {
      --under_way_;
      const std::unique_ptr<Completion> completion(static_cast<Completion*>(tag));
      (*completion)(succeeded);
    }
  }

  /// Asks the streams' thread to look for work. The caller holds the mutex.
  void nudge() {
    if (std::exchange(nudged_, true)) return;
    alarm_.Set(queue_.get(), gpr_inf_past(GPR_CLOCK_MONOTONIC), then([this](bool) { on_nudge(); }));
  }

  void on_nudge() {
    std::unique_lock lock(mutex_);
    nudged_ = false;
    stopping_ = stop_asked_;
    if (!configured_) return;
    lock.unlock();
    for (Peer& peer : peers_) {
      if (stopping_) {
        if (peer.stream) peer.stream->cancel();
        peer.retry.Cancel();
      } else if (!peer.stub && own_name_ < peer.neighbour.name) {
        peer.stub = proto::Neighbour::NewStub(open_channel(peer.neighbour.control, credentials_));
        dial(peer);
      } else {
        write(peer);
      }
    }
  }

  void dial(Peer& peer) {
    const auto stream = peer.stream = std::make_shared<Stream>();
    attach_secret(stream->client_context, credentials_);
    stream->client_context.AddMetadata(kFromMetadata, own_name_);
    stream->client_context.set_wait_for_ready(true);
    stream->dialled = peer.stub->AsyncExchange(
        &stream->client_context, queue_.get(),
        then([this, &peer, stream](bool opened) { opened ? begin(peer) : end(peer, stream); }));
  }

  void accept() {
    const auto stream = std::make_shared<Stream>();
    service_.RequestExchange(&stream->server_context, &stream->accepted, queue_.get(), queue_.get(),
                             then([this, stream](bool called) {
                               if (!called || stopping_) return;
                               accept();
                               admit(stream);
                             }));
  }

  void admit(const SharedStream& stream) {
    const auto refuse = [&](grpc::StatusCode code, const char* reason) {
      stream->accepted.Finish({code, reason}, then([stream](bool) {}));
    };
    if (!carries_secret(stream->server_context, credentials_)) {
      return refuse(grpc::UNAUTHENTICATED, "wrong secret");
    }
    Peer* peer = find_caller(stream->server_context);
    if (peer == nullptr) return refuse(grpc::UNAVAILABLE, "not a neighbour of this router, yet");
    if (peer->stream) peer->stream->cancel();
    peer->stream = stream;
    begin(*peer);
  }

  Peer* find_caller(const grpc::ServerContext& context) {
    const auto from = context.client_metadata().find(kFromMetadata);
    if (from == context.client_metadata().end()) return nullptr;
    const std::lock_guard lock(mutex_);
    for (Peer& peer : peers_) {
      if (from->second == peer.neighbour.name && peer.neighbour.name < own_name_) return &peer;
    }
    return nullptr;
  }

  void begin(Peer& peer) {
    {
      const std::lock_guard lock(mutex_);
      peer.window.restart();
      peer.connected = false;
    }
    peer.stream->can_write = true;
    read(peer, peer.stream);
    write(peer);
  }

  void read(Peer& peer, const SharedStream& stream) {
    stream->read(then([this, &peer, stream](bool succeeded) {
      if (!succeeded || stream != peer.stream) return end(peer, stream);
      {
        const std::lock_guard lock(mutex_);
        peer.window.accept(stream->incoming);
        if (!std::exchange(peer.connected, true)) ++peer.connections;
      }
      peer.retry_delay = kFirstRetry;
      if (stream->incoming.messages_size() > 0) on_arrival_();
      read(peer, stream);
    }));
  }

  void write(Peer& peer) {
    const SharedStream& stream = peer.stream;
    if (!stream || !stream->can_write) return;
    {
      const std::lock_guard lock(mutex_);
      if (!peer.window.has_frame()) return;
      peer.window.fill(stream->outgoing);
    }
    stream->can_write = false;
    // After a failed write the read fails too, and ends the stream.
    stream->write(then([this, &peer, stream](bool succeeded) {
      stream->can_write = succeeded;
      write(peer);
    }));
  }

  void end(Peer& peer, const SharedStream& stream) {
    if (stream != peer.stream) return;
    stream->cancel();
    peer.stream.reset();
    std::unique_lock lock(mutex_);
    const bool was_connected = std::exchange(peer.connected, false);
    lock.unlock();
    if (stopping_) return;
    if (was_connected) spdlog::info("the stream to {} has closed", peer.neighbour.name);
    if (!peer.stub) return;
    peer.retry.Set(queue_.get(), std::chrono::system_clock::now() + peer.retry_delay,
                   then([this, &peer](bool) {
                     if (!stopping_) dial(peer);
                   }));
    peer.retry_delay = std::min(2 * peer.retry_delay, kSlowestRetry);
  }

  Credentials credentials_;
  std::function<void()> on_arrival_;
  proto::Neighbour::AsyncService service_;
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::atomic<std::size_t> under_way_ = 0;
  std::thread thread_;
  bool stopping_ = false;  ///< Only for the streams' thread.

  std::mutex mutex_;
  grpc::Alarm alarm_;
  bool nudged_ = false;
  bool stop_asked_ = false;
  bool configured_ = false;  ///< From then on, the name and the list of peers stay as they are.
  std::string own_name_;
  std::deque<Peer> peers_;
};

NeighbourStreams::NeighbourStreams(grpc::ServerBuilder& builder, Credentials credentials,
                                   std::function<void()> on_arrival)
    : exchange_(
          std::make_unique<Exchange>(builder, std::move(credentials), std::move(on_arrival))) {}

NeighbourStreams::~NeighbourStreams() {
  exchange_->queue_->Shutdown();
  void* tag = nullptr;
  for (bool succeeded = false; exchange_->queue_->Next(&tag, &succeeded);) {
  }
}

void NeighbourStreams::start() {
  exchange_->thread_ = std::thread([this] { exchange_->serve(); });
}

void NeighbourStreams::stop() {
  std::unique_lock lock(exchange_->mutex_);
  exchange_->stop_asked_ = true;
  exchange_->nudge();
  lock.unlock();
  exchange_->thread_.join();
}

void NeighbourStreams::connect(const std::string& own_name,
                               const std::vector<Neighbour>& neighbours) {
  const std::lock_guard lock(exchange_->mutex_);
  exchange_->own_name_ = own_name;
  for (const Neighbour& neighbour : neighbours)
    exchange_->peers_.emplace_back().neighbour = neighbour;
  exchange_->configured_ = true;
  exchange_->nudge();
}

bool NeighbourStreams::all_connected() const {
  const std::lock_guard lock(exchange_->mutex_);
  return std::ranges::all_of(exchange_->peers_, &Exchange::Peer::connected);
}

std::uint64_t NeighbourStreams::reconnects() const {
  const std::lock_guard lock(exchange_->mutex_);
  std::uint64_t count = 0;
  for (const auto& peer : exchange_->peers_)
    count += std::max<std::uint64_t>(peer.connections, 1) - 1;
  return count;
}

bool NeighbourStreams::send(FaceId face, Message message) {
  const std::lock_guard lock(exchange_->mutex_);
  return exchange_->peers_[face].window.send(std::move(message));
}

void NeighbourStreams::flush() {
  const std::lock_guard lock(exchange_->mutex_);
  exchange_->nudge();
}

std::vector<Message> NeighbourStreams::deliver(FaceId face) {
  const std::lock_guard lock(exchange_->mutex_);
  MessageWindow& window = exchange_->peers_[face].window;
  std::vector<Message> messages = window.deliver();
  if (window.has_frame()) exchange_->nudge();
  return messages;
}

}  // namespace tiernet
