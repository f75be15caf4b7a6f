#pragma once

#include <string>

#include "coordinator/fleet/containers/services.h"

namespace treesolve {

struct ComposeFile {
  std::string image;
  std::string user;  // UID:GID
  Services services;
};

// The text of compose.yaml.
std::string FormatComposeFile(const ComposeFile& file);

}  // namespace treesolve
