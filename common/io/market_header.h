#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "common/io/text_file.h"

namespace treesolve {

// What the banner and the size line of a Matrix Market file declare.
struct MarketHeader {
  enum class Field { kReal, kComplex, kPattern };
  enum class Symmetry { kGeneral, kSymmetric, kSkew, kHermitian };

  bool is_array = false;
  Field field = Field::kReal;
  Symmetry symmetry = Symmetry::kGeneral;
  int64_t height = 0;
  int64_t width = 0;
  int64_t entries = 0;  // As listed, before any mirroring.
};

bool HasMarketBanner(const TextFile& file);

// By its banner or its name. Ask before the file is read.
bool IsMarketFile(const TextFile& file);

// Reads up to and including the size line, and refuses sizes past the limits.
MarketHeader ReadMarketHeader(TextFile& file);

// Splits the next line that is neither blank nor a comment. Returns how many words it has, which
// may be more than fit in `words`, or 0 at the end of the file.
size_t NextMarketWords(TextFile& file, std::span<std::string_view> words);

}  // namespace treesolve
