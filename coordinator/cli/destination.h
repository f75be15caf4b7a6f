#pragma once

#include <filesystem>
#include <functional>
#include <vector>

// The files that a command writes when its work is done.

namespace treesolve {

// Refuses a file that cannot be written, or that is among those `used`. An empty path passes.
void CheckDestination(const char* option, const std::filesystem::path& path,
                      const std::vector<std::filesystem::path>& used);

// Logs an Error instead of throwing it, so that the other destinations are still tried. Returns
// whether there was none.
bool TryToWrite(const std::function<void()>& write);

}  // namespace treesolve
