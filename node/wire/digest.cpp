#include "node/wire/digest.hpp"

// OpenSSL 3's replacement for these calls allocates for every digest.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

namespace tiernet::wire {

std::array<std::uint8_t, kDigestSize> sha256(Bytes bytes) {
  std::array<std::uint8_t, kDigestSize> digest{};
  SHA256_CTX context;
  SHA256_Init(&context);
  SHA256_Update(&context, bytes.data(), bytes.size());
  SHA256_Final(digest.data(), &context);
  return digest;
}

}  // namespace tiernet::wire
