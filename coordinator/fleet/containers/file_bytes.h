#pragma once

#include <filesystem>
#include <string>

namespace treesolve {

// A file exactly as it is, with no decoding. Throws a failure if it is empty or cannot be read.
std::string BytesOf(const std::filesystem::path& path);

}  // namespace treesolve
