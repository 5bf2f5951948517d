#pragma once

#include <string>
#include <string_view>

namespace tiernet {

/// tiernet-node reads Credentials::text() from this variable, unless given `--credentials FILE`.
inline constexpr const char* kCredentialsVariable = "TIERNET_CREDENTIALS";

/// What the command and the routers of one run share. Keep it off command lines and out of results.
struct Credentials {
  std::string secret;  ///< Every call must carry it.
  /// In PEM. With them all calls use TLS; without, a router listens only on loopback.
  std::string certificate;
  std::string private_key;

  /// The name in every certificate, which callers expect whatever address they dial.
  static constexpr const char* kServerName = "tiernet";

  static Credentials generate(bool with_tls);
  /// Throws an InputError, which never quotes the text.
  static Credentials parse(std::string_view text);
  /// One line of letters, digits and dots.
  [[nodiscard]] std::string text() const;
  /// Takes the same time wherever `offered` differs.
  [[nodiscard]] bool accepts(std::string_view offered) const;
};

/// Unpredictable bytes in lower-case hexadecimal, two digits each.
std::string random_hex(int bytes);

}  // namespace tiernet
