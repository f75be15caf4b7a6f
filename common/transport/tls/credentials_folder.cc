#include "common/transport/tls/credentials_folder.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <chrono>
#include <mutex>
#include <system_error>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/transport/tls/certificate.h"
#include "common/transport/tls/openssl.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

// Files that have not changed may still become usable, when their time begins.
constexpr std::chrono::seconds kRetryPeriod{1};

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

// Differs whenever a file has been rewritten or replaced.
std::string StampOf(const fs::path& folder) {
  const TlsFiles files = TlsFilesIn(folder);
  std::string stamp;
  for (const auto& file : {files.certificate, files.key, files.authorities}) {
    struct stat status {};
    stat(file.c_str(), &status);
    stamp += fmt::format("{} {} {}.{} ", status.st_ino, status.st_size, status.st_ctim.tv_sec,
                         status.st_ctim.tv_nsec);
  }
  return stamp;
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

struct CredentialsFolder::State {
  std::mutex mutex;
  std::string stamp;
  std::shared_ptr<const Credentials> good;
  std::string trouble;
  Clock::time_point next_try;
};

CredentialsFolder::CredentialsFolder(fs::path folder)
    : folder_(std::move(folder)), state_(std::make_unique<State>()) {
  state_->stamp = StampOf(folder_);
  state_->good = std::make_shared<Credentials>(ReadCredentials(folder_));
}

CredentialsFolder::~CredentialsFolder() = default;

std::shared_ptr<const Credentials> CredentialsFolder::Current() const {
  State& state = *state_;
  const std::lock_guard lock(state.mutex);
  const std::string stamp = StampOf(folder_);
  const bool is_due = !state.trouble.empty() && Clock::now() >= state.next_try;
  if (std::exchange(state.stamp, stamp) == stamp && !is_due) return state.good;
  try {
    Credentials read = ReadCredentials(folder_);
    state.trouble.clear();
    if (read == *state.good) return state.good;
    Log(LogLevel::kInfo,
        fmt::format("took the new certificate in {}, which expires on {}",
                    Printable(folder_.string()), EndOf(*ParseCertificates(read.chain).at(0))));
    state.good = std::make_shared<Credentials>(std::move(read));
  } catch (const std::exception& error) {
    state.next_try = Clock::now() + kRetryPeriod;
    if (std::exchange(state.trouble, error.what()) != error.what()) {
      Log(LogLevel::kWarning, state.trouble + "; the last good certificate stays in use");
    }
  }
  return state.good;
}

}  // namespace treesolve
