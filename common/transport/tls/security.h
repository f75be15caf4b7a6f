#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "common/base/address.h"
#include "common/model/tree.h"

namespace treesolve {

// The files in a folder for --tls.
inline constexpr const char* kAuthoritiesFile = "ca.pem";
inline constexpr const char* kCertificateFile = "cert.pem";
inline constexpr const char* kKeyFile = "key.pem";

// What one party shows to others, and whom it believes. All three are PEM text.
struct Credentials {
  std::string authorities;
  std::string chain;  // Its own certificate, then any intermediate ones.
  std::string key;

  bool operator==(const Credentials&) const = default;
};

// Throws a failure that names the file if one is missing, damaged, mismatched or out of date.
Credentials ReadCredentials(const std::filesystem::path& folder);

// The credentials in a folder, which may be renewed while a program runs. Any thread may use it.
class CredentialsFolder {
 public:
  // Throws as ReadCredentials does.
  explicit CredentialsFolder(std::filesystem::path folder);
  ~CredentialsFolder();

  // Reads the files again if they have changed. While they are unusable, as half way through a
  // renewal, that is logged and the last good ones stand.
  std::shared_ptr<const Credentials> Current() const;

 private:
  struct State;
  const std::filesystem::path folder_;
  const std::unique_ptr<State> state_;
};

// How a program protects its links. By default it uses plaintext, and only on loopback.
struct Security {
  std::shared_ptr<const CredentialsFolder> tls;  // Null for plaintext.
  bool insecure = false;

  // These throw, with the remedy, where plaintext would go beyond loopback without `insecure`.
  void CheckMayListen(const Address& address) const;
  void CheckMayJoin(const Address& address) const;
  void CheckMayDial(const TreeNode& node) const;
};

// From --tls, which is empty if it was not given, and --insecure.
Security ReadSecurity(const std::filesystem::path& tls, bool insecure);

}  // namespace treesolve
