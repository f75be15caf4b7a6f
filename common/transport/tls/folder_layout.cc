#include "common/transport/tls/folder_layout.h"

#include <system_error>

namespace treesolve {

TlsFiles TlsFilesIn(const std::filesystem::path& folder) {
  const auto has = [&](const char* name) {
    std::error_code unknown;
    return std::filesystem::exists(folder / name, unknown);
  };
  const bool is_secret = !has(kCertificateFile) && (has("tls.crt") || has("tls.key"));
  // A file that is missing is missed under the name that goes with the others.
  const auto pick = [&](const char* ours, const char* theirs) {
    if (has(ours) != has(theirs)) return folder / (has(ours) ? ours : theirs);
    return folder / (is_secret ? theirs : ours);
  };
  return {.certificate = pick(kCertificateFile, "tls.crt"),
          .key = pick(kKeyFile, "tls.key"),
          .authorities = pick(kAuthoritiesFile, "ca.crt")};
}

}  // namespace treesolve
