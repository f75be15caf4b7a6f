#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "common/io/output_folder.h"
#include "coordinator/fleet/containers/services.h"

// How a party's files reach its pod: in a ConfigMap if they fit, or else by upload to its volume.

namespace treesolve {

// kubectl apply repeats an object in an annotation of 256 KiB at most, and base64 adds a third.
inline constexpr size_t kLargestConfigMap = 180'000;
inline constexpr const char* kUploadScript = "upload";

struct PodFiles {
  std::vector<std::string> files;  // Within the service's `data`.
  std::filesystem::path folder;    // Where its container finds them.
  bool by_upload = false;
};

// Compresses a node's files within `contents`, and renames them to match. That also carries them
// as bytes, whatever their encoding and line ends.
PodFiles PackEquations(Service& node, FolderContents& contents);

// A shell command that ends once the pod's volume has this delivery, and removes older ones.
std::string AwaitUploadCommand(const PodFiles& delivery);

// The script that makes every upload. `deliveries` has one for each of `nodes`.
std::string FormatUploadScript(const std::vector<Service>& nodes,
                               const std::vector<PodFiles>& deliveries,
                               const std::string& namespace_name);

}  // namespace treesolve
