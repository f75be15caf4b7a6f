#pragma once

#include <string>
#include <string_view>

#include "coordinator/fleet/containers/services.h"

namespace treesolve {

// Each of a party's objects has its service's name. The prefix keeps that clear of others in the
// namespace, and leaves it within the 52 characters that a StatefulSet's name may have.
inline constexpr const char* kObjectPrefix = "treesolve-";
// The label that holds that name.
inline constexpr const char* kPartyLabel = "app.kubernetes.io/instance";

// The labels of a party's objects and pods, as a YAML mapping on one line.
std::string LabelsOf(const Service& party);

// The start of a YAML document, up to the end of its metadata.
std::string ObjectHead(std::string_view api_version, std::string_view kind, const Service& party);

}  // namespace treesolve
