#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

#include "common/io/descriptor.h"

// The checksummed records that follow the snapshot in a file of state, as state.proto describes
// them. `seed` is the snapshot's checksum, which ties them to it.

namespace treesolve {

struct JournalContents {
  std::vector<std::string_view> records;
  size_t end = 0;  // Of the last whole record. Whatever follows was torn by a crash.
};

// From `start` on. Throws bad input for damage that no crash can have caused.
JournalContents ReadJournal(std::string_view file, size_t start, uint32_t seed);

// Adds records to a file. Each function throws a failure if the disk lets it down.
class Journal {
 public:
  // Cuts off whatever follows `end`.
  Journal(const std::filesystem::path& path, size_t end, uint32_t seed);

  // Survives a kill. If it throws, the record is not in the file.
  void Append(std::string_view record);
  // The same, and it survives a power cut, as do all before it.
  void Commit(std::string_view record);
  void Sync();

  size_t end() const { return end_; }
  bool is_synced() const { return is_synced_; }
  // False once the file is gone, or what it holds is in doubt. It must then be written anew.
  bool is_usable() const;

 private:
  void CutAt(size_t end);

  const std::filesystem::path path_;
  const Descriptor file_;
  const uint32_t seed_;
  size_t end_;
  bool is_synced_ = false;
  bool is_in_doubt_ = false;
};

}  // namespace treesolve
