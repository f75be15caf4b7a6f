#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "common/io/descriptor.h"

namespace treesolve {

// Reads the whole lines of one open file as they are added, in any encoding that TextFile takes.
class GrowingFile {
 public:
  // Throws bad input if it cannot be opened, or is not a regular file.
  explicit GrowingFile(const std::filesystem::path& path);

  // Whether the path now leads to another file that has something in it. Until then a logger may
  // still be writing to this one.
  bool is_replaced() const;
  // Whether what has been read is no longer there, as after a truncation.
  bool is_rewritten() const;
  // When it was last written to, in seconds of Unix time.
  double modified() const;

  // Calls `take` for each new line that has its end, in UTF-8, with its number. Throws bad input
  // if the file cannot be read. A line that is too long, or is in no encoding, comes as kDamaged.
  void Read(const std::function<void(std::string_view line, int64_t number)>& take);

  static constexpr std::string_view kDamaged{"\0", 1};

 private:
  std::string BytesAt(int64_t offset, size_t count) const;
  std::string Decoded(std::string_view bytes) const;

  std::filesystem::path path_;
  Descriptor file_;
  const char* wide_encoding_ = nullptr;
  int64_t offset_ = 0;
  std::string first_bytes_;
  std::string last_bytes_;  // Those just before `offset_`.
  std::string partial_;     // The line so far.
  bool is_too_long_ = false;
  bool follows_return_ = false;
  int64_t lines_ = 0;
};

}  // namespace treesolve
