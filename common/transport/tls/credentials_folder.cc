#include <fmt/core.h>
#include <sys/stat.h>

#include <chrono>
#include <mutex>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/transport/tls/certificate.h"
#include "common/transport/tls/folder_layout.h"
#include "common/transport/tls/openssl.h"
#include "common/transport/tls/security.h"

namespace treesolve {
namespace {

using Clock = std::chrono::steady_clock;

// Files that have not changed may still become usable, when their time begins.
constexpr std::chrono::seconds kRetryPeriod{1};

// Differs whenever a file has been rewritten or replaced.
std::string StampOf(const std::filesystem::path& folder) {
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

struct CredentialsFolder::State {
  std::mutex mutex;
  std::string stamp;
  std::shared_ptr<const Credentials> good;
  std::string trouble;
  Clock::time_point next_try;
};

CredentialsFolder::CredentialsFolder(std::filesystem::path folder)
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
