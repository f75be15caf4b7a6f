#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace treesolve {

// Keeps a socket or a file from taking the number of a standard stream that was closed, and with it
// our output. Writing to such a stream still fails.
void ReserveStandardStreams();

// Writes to standard output at once. Throws a failure if it cannot, as on a full disk.
void Print(std::string_view text);

// A path as one word of a command that a user can paste into a shell.
std::string ShellWord(const std::filesystem::path& path);

}  // namespace treesolve
