#include "common/transport/tls/security.h"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/transport/tls/certificate.h"
#include "common/transport/tls/folder_layout.h"
#include "common/transport/tls/openssl.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRemedy =
    "--tls DIR (see treesolve certs), or --insecure on a network that you trust";

Error Unusable(const fs::path& file, std::string_view cause) {
  return Failure(fmt::format("{}: {}", Printable(file.string()), cause));
}

std::string ReadPart(const fs::path& file) {
  std::error_code unknown;
  if (!fs::exists(file, unknown) && !unknown) {
    throw Unusable(file,
                   fmt::format("no such file; --tls needs a folder with a certificate in {}, "
                               "its key in {} and the authority in {}, as from treesolve certs, "
                               "or with tls.crt, tls.key and ca.crt",
                               kCertificateFile, kKeyFile, kAuthoritiesFile));
  }
  return ReadPemFile(file);
}

Certificate FirstCertificate(const fs::path& file, std::string_view pem) {
  std::vector<Certificate> certificates = ParseCertificates(pem);
  if (certificates.empty()) throw Unusable(file, "it holds no certificate in PEM form");
  return std::move(certificates.front());
}

void WarnIfPublic(const fs::path& key) {
  std::error_code ignored;
  if ((fs::status(key, ignored).permissions() & fs::perms::others_read) == fs::perms::none) return;
  Log(LogLevel::kWarning,
      Printable(key.string()) + ": other users can read this private key; chmod 600 it");
}

// OpenSSL ends a chain only at a root, or at a certificate that is marked as trusted, and gRPC has
// no setting for partial chains. So this marks each intermediate whose issuer is not in the file.
std::string ReadAuthorities(const fs::path& file) {
  const std::string pem = ReadPart(file);
  FirstCertificate(file, pem);
  const std::vector<Certificate> all = ParseCertificates(pem);
  bool has_anchor = false;
  bool has_marks = false;
  std::string marked;
  for (const Certificate& one : all) {
    if (X509_self_signed(one.get(), 0) == 1 || IssuerAmong(all, *one) != nullptr) {
      has_anchor = true;
    } else if (X509_check_ca(one.get()) != 0) {
      if (X509_get0_trust_objects(one.get()) == nullptr) {
        RequireOpenSsl(X509_add1_trust_object(one.get(), OBJ_nid2obj(NID_anyExtendedKeyUsage)) ==
                       1);
      }
      has_anchor = has_marks = true;
    } else {
      has_anchor = has_anchor || X509_get0_trust_objects(one.get()) != nullptr;
    }
    marked += ToPemWithTrust(*one);
  }
  if (!has_anchor) {
    throw Unusable(file, fmt::format("it holds the certificate of {}, which is not an authority; "
                                     "put that of its issuer, {}, there",
                                     ListNames(NamesIn(*all[0])), Quoted(IssuerOf(*all[0]))));
  }
  return has_marks ? marked : pem;
}

}  // namespace

Credentials ReadCredentials(const fs::path& folder) {
  const TlsFiles files = TlsFilesIn(folder);
  Credentials credentials;
  credentials.chain = ReadPart(files.certificate);
  credentials.key = ReadPart(files.key);
  credentials.authorities = ReadAuthorities(files.authorities);

  const Certificate own = FirstCertificate(files.certificate, credentials.chain);
  if (const std::string flaw = FlawInDates(*own); !flaw.empty()) {
    throw Unusable(files.certificate,
                   fmt::format("the certificate {}; check the clock, or issue a new one", flaw));
  }
  const PrivateKey key = ParsePrivateKey(credentials.key);
  if (!key) throw Unusable(files.key, "it holds no private key in PEM form without a passphrase");
  const auto has_key = [&](const Certificate& one) {
    return X509_check_private_key(one.get(), key.get()) == 1;
  };
  if (!has_key(own)) {
    if (std::ranges::any_of(ParseCertificates(credentials.chain), has_key)) {
      throw Unusable(files.certificate, "the key's own certificate must come first in it");
    }
    throw Unusable(files.key, "it is not the key of the certificate in " +
                                  files.certificate.filename().string());
  }
  WarnIfPublic(files.key);
  return credentials;
}

void Security::CheckMayListen(const Address& address) const {
  if (tls || insecure || IsLoopback(address)) return;
  throw BadInput(fmt::format("{} is beyond loopback, so it is not served in plaintext; pass {}",
                             ToString(address), kRemedy));
}

void Security::CheckMayJoin(const Address& address) const {
  if (tls || insecure || IsLoopback(address)) return;
  throw BadInput(fmt::format("{} is beyond loopback, so it is not joined in plaintext; pass {}",
                             ToString(address), kRemedy));
}

void Security::CheckMayDial(const TreeNode& node) const {
  if (tls || insecure || IsLoopback(ParseAddress(node.address))) return;
  throw Error(ErrorKind::kFailure,
              fmt::format("{}: it is beyond loopback, so it is not dialled in plaintext; give "
                          "its caller (its parent's daemon, or treesolve for the root) {}",
                          Mention(node), kRemedy),
              {node.name});
}

Security ReadSecurity(const fs::path& tls, bool insecure) {
  if (tls.empty()) return {.tls = nullptr, .insecure = insecure};
  if (insecure) throw BadInput("--tls and --insecure contradict each other; pass one of them");
  return {.tls = std::make_shared<CredentialsFolder>(tls)};
}

}  // namespace treesolve
