#pragma once

#include <filesystem>
#include <string_view>

#include "common/base/error.h"

namespace treesolve {

// The failure for a write that ended in this errno.
Error Unwritable(const std::filesystem::path& path, int error);

// Goes on after short writes and signals. Where it returns false, errno says why.
bool WriteAll(int fd, std::string_view bytes);

// Throws a failure if `path` could not be written, so a command can refuse before it works.
void CheckWritable(const std::filesystem::path& path);

enum class Readers { kAsBefore, kOwnerOnly };

// Replaces the file in one step: a reader sees the old contents or the new, never a part. It keeps
// the owner where it may. If it throws, the file is as it was.
void WriteFileAtomically(const std::filesystem::path& path, std::string_view contents,
                         Readers readers = Readers::kAsBefore);

// Removes what writers left in a folder when they were killed. None may be at work there.
void RemoveDrafts(const std::filesystem::path& folder);

}  // namespace treesolve
