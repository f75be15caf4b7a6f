#pragma once

#include <string_view>

namespace treesolve {

// The bytes of a file in page/, which the build embeds. Empty if there is no such file.
std::string_view PageFile(std::string_view name);

}  // namespace treesolve
