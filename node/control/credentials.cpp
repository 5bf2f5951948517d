#include "node/control/credentials.hpp"

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <vector>

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/str_split.h>
#include <openssl/crypto.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509.h>

#include "common/error.hpp"

namespace tiernet {
namespace {

constexpr const char* kCredentialsFormat = "tiernet1";
constexpr int kSecretBytes = 32;

template <class T, auto Free>
using Owned = std::unique_ptr<T, std::integral_constant<decltype(Free), Free>>;

void require_openssl(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL could not make this run's credentials");
}

template <class Write>
std::string as_pem(Write write) {
  const Owned<BIO, BIO_free> memory(BIO_new(BIO_s_mem()));
  require_openssl(memory && write(memory.get()) == 1);
  std::string text(BIO_ctrl_pending(memory.get()), '\0');
  BIO_read(memory.get(), text.data(), static_cast<int>(text.size()));
  return text;
}

void add_certificate(Credentials& credentials) {
  const Owned<EVP_PKEY, EVP_PKEY_free> key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"));
  const Owned<X509, X509_free> owner(X509_new());
  X509* certificate = owner.get();
  require_openssl(key && owner);
  X509_NAME* name = X509_get_subject_name(certificate);
  const auto* common_name = reinterpret_cast<const unsigned char*>(Credentials::kServerName);
  // It is valid at any date, since hosts' clocks may disagree and the key goes with the run.
  require_openssl(X509_set_version(certificate, X509_VERSION_3) &&
                  ASN1_INTEGER_set(X509_get_serialNumber(certificate), 1) &&
                  ASN1_TIME_set_string_X509(X509_getm_notBefore(certificate), "19700101000000Z") &&
                  ASN1_TIME_set_string_X509(X509_getm_notAfter(certificate), "99991231235959Z") &&
                  X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC, common_name, -1, -1, 0) &&
                  X509_set_issuer_name(certificate, name) &&
                  X509_set_pubkey(certificate, key.get()) &&
                  X509_sign(certificate, key.get(), EVP_sha256()));
  credentials.certificate = as_pem([&](BIO* out) { return PEM_write_bio_X509(out, certificate); });
  credentials.private_key = as_pem([&](BIO* out) {
    return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
  });
}

bool is_hexadecimal(const std::string& text) {
  return text.size() % 2 == 0 && std::ranges::all_of(text, absl::ascii_isxdigit);
}

}  // namespace

std::string random_hex(int bytes) {
  std::string random(bytes, '\0');
  require_openssl(RAND_bytes(reinterpret_cast<unsigned char*>(random.data()), bytes) == 1);
  return absl::BytesToHexString(random);
}

Credentials Credentials::generate(bool with_tls) {
  Credentials credentials{.secret = random_hex(kSecretBytes)};
  if (with_tls) add_certificate(credentials);
  return credentials;
}

Credentials Credentials::parse(std::string_view text) {
  const std::vector<std::string> parts =
      absl::StrSplit(absl::StripAsciiWhitespace({text.data(), text.size()}), '.');
  if (parts.size() != 4 || parts[0] != kCredentialsFormat || parts[1].size() != 2 * kSecretBytes ||
      !std::all_of(parts.begin() + 1, parts.end(), is_hexadecimal) ||
      parts[2].empty() != parts[3].empty()) {
    throw InputError("the credentials are not as tiernet writes them");
  }
  return {parts[1], absl::HexStringToBytes(parts[2]), absl::HexStringToBytes(parts[3])};
}

std::string Credentials::text() const {
  return std::string(kCredentialsFormat) + '.' + secret + '.' +
         absl::BytesToHexString(certificate) + '.' + absl::BytesToHexString(private_key);
}

bool Credentials::accepts(std::string_view offered) const {
  return offered.size() == secret.size() &&
         CRYPTO_memcmp(offered.data(), secret.data(), secret.size()) == 0;
}

}  // namespace tiernet
