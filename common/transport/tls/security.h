#pragma once

#include <filesystem>
#include <memory>

#include "common/base/address.h"
#include "common/model/tree.h"
#include "common/transport/tls/credentials_folder.h"

namespace treesolve {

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
