#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

namespace treesolve {

// The contents of each file, by its path within a folder.
using FolderContents = std::map<std::filesystem::path, std::string>;

// Writes the files, making the folder if need be. A hidden list there holds the checksum of each
// file written. Without `force`, nothing is written if that would replace a file that is not on the
// list or has been edited since. Only their owner can ever read the `secrets` among them.
void WriteFolder(const std::filesystem::path& folder, const FolderContents& files, bool force,
                 const std::set<std::filesystem::path>& secrets = {});

}  // namespace treesolve
