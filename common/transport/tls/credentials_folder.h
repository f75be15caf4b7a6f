#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "common/transport/tls/folder_layout.h"

namespace treesolve {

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

}  // namespace treesolve
