#pragma once

#include <filesystem>

namespace treesolve {

// The names that `certs` gives the files.
inline constexpr const char* kAuthoritiesFile = "ca.pem";
inline constexpr const char* kCertificateFile = "cert.pem";
inline constexpr const char* kKeyFile = "key.pem";

// The three files of a folder for --tls.
struct TlsFiles {
  std::filesystem::path certificate;
  std::filesystem::path key;
  std::filesystem::path authorities;
};

// Under the names that `certs` gives them, or else those of a Kubernetes secret: tls.crt, tls.key
// and ca.crt. They need not exist.
TlsFiles TlsFilesIn(const std::filesystem::path& folder);

}  // namespace treesolve
