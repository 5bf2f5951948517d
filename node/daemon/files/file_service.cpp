#include "node/daemon/files/file_service.hpp"

#include <cstdlib>
#include <mutex>

#include <fcntl.h>
#include <grpcpp/server_builder.h>
#include <sys/socket.h>

#include "common/error.hpp"
#include "node/daemon/engine.hpp"
#include "node/transfer/fetcher.hpp"
#include "node/transfer/publisher.hpp"
#include "node/wire/name.hpp"
#include "proto/files.grpc.pb.h"

namespace tiernet {

class FileService::Calls final : public proto::Files::Service {
 public:
  Calls(Credentials credentials, std::filesystem::path folder, WithEngine with_engine)
      : credentials_(std::move(credentials)),
        folder_(std::move(folder)),
        with_engine_(std::move(with_engine)) {}

 private:
  using Context = grpc::ServerContext;
  using Piece = proto::FilePiece;
  static constexpr std::size_t kPieceSize = 256 << 10;

  struct Attachment {
    Descriptor socket;
    FaceId face = 0;
    double speed = 1;
  };

  grpc::Status answer(const Context* context, const std::function<void()>& work) const {
    if (!carries_secret(*context, credentials_)) return {grpc::UNAUTHENTICATED, "wrong secret"};
    try {
      work();
      return grpc::Status::OK;
    } catch (const std::exception& error) {
      return {grpc::FAILED_PRECONDITION, error.what()};
    }
  }

  static Name checked_name(const std::string& bytes) {
    Name name(bytes.begin(), bytes.end());
    if (name.empty() || name.size() > Publication::kLongestName || !wire::key_of(name)) {
      throw InputError("the name is malformed");
    }
    return name;
  }

  Attachment attach() {
    std::array<int, 2> ends{-1, -1};
    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
    Attachment attachment{{ends[0], "cannot make a socket"}};
    Descriptor routers_end(ends[1], "cannot make a socket");
    fcntl(routers_end.get(), F_SETFL, O_NONBLOCK);
    with_engine_([&](Engine& engine) {
      attachment.face = engine.faces().adopt(std::move(routers_end));
      attachment.speed = engine.speed();
    });
    return attachment;
  }

  /// Beside the first file tier if there is one, since in a container nothing else is on a disk.
  Descriptor make_nameless_file() {
    std::filesystem::path folder = folder_;
    with_engine_([&](Engine& engine) {
      const auto& tiers = engine.config().tiers;
      const auto tier = std::ranges::find(tiers, MediumKind::file, &TierConfig::medium);
      if (tier != tiers.end() && !tier->path.empty()) folder = tier->path;
    });
    std::string path = folder / "tiernet-published-XXXXXX";
    const std::string complaint =
        "the router cannot write in " + folder.string() + " (a file tier would give it room)";
    Descriptor file(mkostemp(path.data(), O_CLOEXEC), complaint);
    unlink(path.c_str());
    return file;
  }

  static void append(const Descriptor& file, std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t written = write(file.get(), bytes.data(), bytes.size());
      if (written < 0) throw std::system_error(errno, std::generic_category(), "the router's disk");
      bytes.remove_prefix(written);
    }
  }

  std::uint64_t publish(const Name& name, Descriptor file, const proto::FileHeading& heading) {
    const std::lock_guard lock(mutex_);
    if (!publisher_) {
      Attachment attachment = attach();
      publishers_face_ = attachment.face;
      publisher_.emplace(std::move(attachment.socket));
    }
    const std::uint64_t version = publisher_->publish(name, std::move(file), heading.size(),
                                                      heading.is_folder(), heading.version());
    with_engine_([&](Engine& engine) {
      engine.registrar().configure({.prefix = name});  // It may have been published elsewhere.
      engine.registrar().add(name, publishers_face_);
    });
    return version;
  }

  grpc::Status Publish(Context* context, grpc::ServerReader<Piece>* reader,
                       proto::FileDone* reply) override {
    return answer(context, [&] {
      Piece piece;
      reader->Read(&piece);
      const proto::FileHeading heading = piece.heading();
      const Name name = checked_name(heading.name());
      Descriptor file = make_nameless_file();
      std::uint64_t size = 0;
      do {
        append(file, piece.content());
        size += piece.content().size();
      } while (reader->Read(&piece));
      if (size != heading.size()) throw std::runtime_error("the file changed while it was read");
      if (!context->IsCancelled()) reply->set_version(publish(name, std::move(file), heading));
    });
  }

  grpc::Status Withdraw(Context* context, const proto::FileHeading* request,
                        proto::FileDone* /*reply*/) override {
    return answer(context, [&] {
      const Name name = checked_name(request->name());
      const std::lock_guard lock(mutex_);
      if (!publisher_) return;
      with_engine_([&](Engine& engine) { engine.registrar().remove(name, publishers_face_); });
      publisher_->withdraw(name);
    });
  }

  grpc::Status Fetch(Context* context, const proto::FetchRequest* request,
                     grpc::ServerWriter<Piece>* writer) override {
    return answer(context, [&] {
      Attachment attachment = attach();
      Fetcher fetcher(std::move(attachment.socket),
                      {Duration(request->patience_ns()), attachment.speed,
                       [context] { return context->IsCancelled(); }});
      const Publication& publication = fetcher.discover(checked_name(request->name()));
      Piece piece;
      piece.mutable_heading()->set_size(publication.size);
      piece.mutable_heading()->set_is_folder(publication.is_folder);
      WallClock::time_point due;
      piece.set_retransmissions(fetcher.fetch([&](Bytes content) {
        piece.mutable_content()->append(reinterpret_cast<const char*>(content.data()),
                                        content.size());
        if (piece.content().size() < kPieceSize && WallClock::now() < due) return;
        writer->Write(piece);
        piece.clear_content();
        due = WallClock::now() + std::chrono::milliseconds(100);  // For the progress bar.
      }));
      writer->Write(piece);
    });
  }

  grpc::Status Neighbours(Context* context, const proto::FileDone* /*request*/,
                          proto::NeighbourNames* reply) override {
    return answer(context, [&] {
      with_engine_([&](Engine& engine) {
        for (const LinkConfig& link : engine.config().links) reply->add_names(link.neighbour);
      });
    });
  }

  Credentials credentials_;
  std::filesystem::path folder_;
  WithEngine with_engine_;
  std::mutex mutex_;
  std::optional<Publisher> publisher_;
  FaceId publishers_face_ = 0;
};

FileService::FileService(grpc::ServerBuilder& builder, Credentials credentials,
                         std::filesystem::path folder, WithEngine with_engine)
    : calls_(std::make_unique<Calls>(std::move(credentials), std::move(folder),
                                     std::move(with_engine))) {
  builder.RegisterService(calls_.get());
}

FileService::~FileService() = default;

}  // namespace tiernet
