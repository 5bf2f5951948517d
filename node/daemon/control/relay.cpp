#include "node/daemon/control/relay.hpp"

#include <array>
#include <cstdio>
#include <list>
#include <memory>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/signal_set.hpp>
#include <asio/write.hpp>
#include <fcntl.h>
#include <fmt/core.h>
#include <sched.h>

#include "common/descriptor.hpp"
#include "common/error.hpp"

namespace tiernet {
namespace {

using asio::ip::tcp;

tcp::endpoint to_endpoint(const Address& address) {
  std::error_code error;
  const auto host = asio::ip::make_address(address.host, error);
  if (error) throw InputError(fmt::format("--relay: '{}' is not an IP address", address.host));
  return {host, address.port};
}

/// Two sockets, which close when both directions have ended.
class RelayedConnection : public std::enable_shared_from_this<RelayedConnection> {
 public:
  explicit RelayedConnection(tcp::socket caller)
      : caller_(std::move(caller)), callee_(caller_.get_executor()) {}

  void connect(const tcp::endpoint& target) {
    callee_.async_connect(target, [this, self = shared_from_this()](std::error_code error) {
      if (error) return;
      std::ignore = caller_.set_option(tcp::no_delay(true), error);
      std::ignore = callee_.set_option(tcp::no_delay(true), error);
      pass(outward_);
      pass(back_);
    });
  }

 private:
  struct Direction {
    tcp::socket& from;
    tcp::socket& to;
    std::array<char, 16 << 10> bytes{};
  };

  void pass(Direction& way) {
    way.from.async_read_some(
        asio::buffer(way.bytes),
        [this, &way, self = shared_from_this()](std::error_code error, std::size_t count) {
          if (error) return end(way, error);
          asio::async_write(way.to, asio::buffer(way.bytes, count),
                            [this, &way, self](std::error_code failure, std::size_t /*count*/) {
                              failure ? end(way, failure) : pass(way);
                            });
        });
  }

  static void end(Direction& way, std::error_code cause) {
    if (cause == asio::error::eof) {
      std::ignore = way.to.shutdown(tcp::socket::shutdown_send, cause);
    } else {
      std::ignore = way.from.close(cause);
      std::ignore = way.to.close(cause);
    }
  }

  tcp::socket caller_;
  tcp::socket callee_;
  Direction outward_{caller_, callee_};
  Direction back_{callee_, caller_};
};

void accept_for(tcp::acceptor& acceptor, const tcp::endpoint& target) {
  acceptor.async_accept([&acceptor, target](std::error_code error, tcp::socket caller) {
    if (!error) std::make_shared<RelayedConnection>(std::move(caller))->connect(target);
    accept_for(acceptor, target);
  });
}

/// Sockets that are already open stay where they were made.
void enter_network_namespace(const std::string& file) {
  const Descriptor space(open(file.c_str(), O_RDONLY | O_CLOEXEC), "cannot open " + file);
  if (setns(space.get(), CLONE_NEWNET) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot enter " + file);
  }
}

}  // namespace

RelayRule RelayRule::parse(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format("--relay {}: expected HOST:PORT=HOST:PORT", text));
  }
  return {Address::parse(text.substr(0, equals)), Address::parse(text.substr(equals + 1))};
}

void run_relay(const RelayOptions& options, bool lifeline) {
  asio::io_context io(1);
  asio::signal_set signals(io, SIGINT, SIGTERM, SIGHUP);
  signals.async_wait([&](std::error_code, int /*signal*/) { io.stop(); });
  asio::posix::stream_descriptor input(io);
  if (lifeline) {
    input.assign(STDIN_FILENO);
    input.async_wait(asio::posix::stream_descriptor::wait_read,
                     [&](std::error_code) { io.stop(); });
  }

  std::list<tcp::acceptor> acceptors;
  std::string announcement = "listening";
  for (const RelayRule& rule : options.rules) {
    tcp::acceptor& acceptor = acceptors.emplace_back(io, to_endpoint(rule.listen));
    announcement += ' ' + Address{rule.listen.host, acceptor.local_endpoint().port()}.text();
    accept_for(acceptor, to_endpoint(rule.target));
  }
  if (!options.target_namespace.empty()) enter_network_namespace(options.target_namespace);
  std::puts(announcement.c_str());
  std::fflush(stdout);
  io.run();
}

}  // namespace tiernet
