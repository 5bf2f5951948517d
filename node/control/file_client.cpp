#include "node/control/file_client.hpp"

#include <future>
#include <stdexcept>
#include <thread>

#include <grpcpp/channel.h>

#include "proto/files.grpc.pb.h"

namespace tiernet {

/// A call that blocks in gRPC can be ended only from another thread.
class FileClient::Call {
 public:
  explicit Call(const FileClient& client) : stub(client.channel_) {
    attach_secret(context, client.credentials_);
    watcher_ = std::thread([this, &client, ended = ended_.get_future()] {
      while (ended.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout) {
        if (client.cancelled_()) context.TryCancel();
      }
    });
  }

  ~Call() {
    ended_.set_value();
    watcher_.join();
  }

  grpc::ClientContext* briefly() {
    context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(10));
    return &context;
  }

  static void check(const grpc::Status& status) {
    if (status.ok()) return;
    const bool explained = status.error_code() == grpc::FAILED_PRECONDITION;
    throw std::runtime_error((explained ? "" : "a router does not answer: ") +
                             status.error_message());
  }

  proto::Files::Stub stub;
  grpc::ClientContext context;

 private:
  std::promise<void> ended_;
  std::thread watcher_;
};

FileClient::FileClient(const Address& control, Credentials credentials,
                       std::function<bool()> cancelled)
    : credentials_(std::move(credentials)),
      cancelled_(std::move(cancelled)),
      channel_(open_channel(control, credentials_)) {}

std::uint64_t FileClient::publish(Bytes name, const FileFacts& facts,
                                  const std::function<void(const Sink&)>& write) {
  Call call(*this);
  proto::FileDone done;
  const auto writer = call.stub.Publish(&call.context, &done);
  proto::FilePiece piece;
  piece.mutable_heading()->set_name(name.data(), name.size());
  piece.mutable_heading()->set_size(facts.size);
  piece.mutable_heading()->set_is_folder(facts.is_folder);
  piece.mutable_heading()->set_version(facts.version);
  const Sink sink = [&](std::string_view content) {
    piece.set_content(content.data(), content.size());
    if (writer->Write(piece)) return piece.clear_heading();
    Call::check(writer->Finish());
    throw std::runtime_error("the router ended the call");
  };
  sink("");
  write(sink);
  writer->WritesDone();
  Call::check(writer->Finish());
  return done.version();
}

void FileClient::withdraw(Bytes name) {
  Call call(*this);
  proto::FileHeading heading;
  heading.set_name(name.data(), name.size());
  proto::FileDone done;
  Call::check(call.stub.Withdraw(call.briefly(), heading, &done));
}

std::uint64_t FileClient::fetch(
    Bytes name, Duration patience,
    const std::function<void(const FileFacts&, std::string_view)>& deliver) {
  Call call(*this);
  proto::FetchRequest request;
  request.set_name(name.data(), name.size());
  request.set_patience_ns(patience.count());
  const auto reader = call.stub.Fetch(&call.context, request);
  std::uint64_t retransmissions = 0;
  for (proto::FilePiece piece; reader->Read(&piece);) {
    deliver({piece.heading().size(), piece.heading().is_folder()}, piece.content());
    retransmissions = piece.retransmissions();
  }
  Call::check(reader->Finish());
  return retransmissions;
}

std::vector<std::string> FileClient::neighbours() {
  Call call(*this);
  proto::NeighbourNames reply;
  Call::check(call.stub.Neighbours(call.briefly(), {}, &reply));
  return {reply.names().begin(), reply.names().end()};
}

}  // namespace tiernet
