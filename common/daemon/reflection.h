#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/daemon/fields.h"

// gRPC's server reflection. Versions v1 and v1alpha differ only in name.

namespace treesolve {

bool IsReflectionMethod(std::string_view path);

// The ServerReflectionResponse to a ServerReflectionRequest. The services must be the health
// service, or be compiled into the program.
std::string Reflect(const Fields& request, const std::vector<std::string>& services);

}  // namespace treesolve
