#include "common/io/market_header.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <string>

#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/file_name.h"

namespace treesolve {
namespace {

using Field = MarketHeader::Field;
using Symmetry = MarketHeader::Symmetry;

constexpr std::string_view kExample = "'%%MatrixMarket matrix coordinate real general'";

size_t SplitWords(std::string_view line, std::span<std::string_view> words) {
  const auto blank = [&](size_t i) { return line[i] == ' ' || line[i] == '\t'; };
  size_t count = 0;
  for (size_t i = 0; i < line.size(); ++i) {
    if (blank(i)) continue;
    const size_t first = i;
    while (i < line.size() && !blank(i)) ++i;
    if (count < words.size()) words[count] = line.substr(first, i - first);
    ++count;
  }
  return count;
}

Field ParseField(const TextFile& file, std::string_view word) {
  if (word == "real" || word == "double" || word == "integer" || word == "unsigned-integer") {
    return Field::kReal;
  }
  if (word == "complex") return Field::kComplex;
  if (word == "pattern") return Field::kPattern;
  throw file.Bad(fmt::format("{} is not real, integer, complex or pattern", Quoted(word)));
}

Symmetry ParseSymmetry(const TextFile& file, std::string_view word) {
  if (word == "general") return Symmetry::kGeneral;
  if (word == "symmetric") return Symmetry::kSymmetric;
  if (word == "skew-symmetric") return Symmetry::kSkew;
  if (word == "hermitian") return Symmetry::kHermitian;
  throw file.Bad(
      fmt::format("{} is not general, symmetric, skew-symmetric or hermitian", Quoted(word)));
}

MarketHeader ReadBanner(TextFile& file) {
  if (!HasMarketBanner(file)) {
    throw file.Bad(fmt::format("a Matrix Market file starts with a line such as {}", kExample));
  }
  std::string_view line;
  while (file.NextLine(line) && TrimBlanks(line).empty()) continue;
  const std::string banner = AsciiLowercase(line);
  std::array<std::string_view, 5> words;
  if (SplitWords(banner, words) != words.size() || words[1] != "matrix") {
    throw file.Bad(fmt::format("the banner should have five words, as in {}", kExample));
  }
  if (words[2] != "array" && words[2] != "coordinate") {
    throw file.Bad(fmt::format("{} is not coordinate or array", Quoted(words[2])));
  }
  const MarketHeader header{.is_array = words[2] == "array",
                            .field = ParseField(file, words[3]),
                            .symmetry = ParseSymmetry(file, words[4])};
  if (header.is_array && header.field == Field::kPattern) {
    throw file.Bad("a pattern has no values, so it cannot be in array form");
  }
  return header;
}

Error PastLimit(const TextFile& file, std::string_view count, std::string_view what,
                int64_t limit) {
  return file.Bad(fmt::format("{} {} are declared, and the limit is {}", count, what, limit));
}

int64_t ParseSize(const TextFile& file, std::string_view word, std::string_view what,
                  int64_t limit) {
  int64_t size = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), size);
  if (end != word.end() || word.starts_with('-')) {
    throw file.Bad(fmt::format("{} is not a number of {}", Quoted(word), what));
  }
  if (error != std::errc() || size > limit) throw PastLimit(file, Quoted(word), what, limit);
  return size;
}

int64_t EntriesOfArray(const MarketHeader& header) {
  const int64_t n = header.width;
  if (header.symmetry == Symmetry::kGeneral) return header.height * n;
  return header.symmetry == Symmetry::kSkew ? n * (n - 1) / 2 : n * (n + 1) / 2;
}

}  // namespace

bool HasMarketBanner(const TextFile& file) {
  const std::string_view start = file.start();
  const size_t word = start.find_first_not_of(" \t\r\n%");
  return word != std::string_view::npos && word > 0 && start[word - 1] == '%' &&
         AsciiLowercase(start.substr(word, 12)) == "matrixmarket";
}

bool IsMarketFile(const TextFile& file) {
  return HasMarketBanner(file) || HasMarketName(file.name());
}

MarketHeader ReadMarketHeader(TextFile& file) {
  MarketHeader header = ReadBanner(file);
  std::array<std::string_view, 3> words;
  if (NextMarketWords(file, words) != (header.is_array ? 2 : 3)) {
    throw file.Bad(fmt::format("expected the size line, '{}'",
                               header.is_array ? "ROWS COLUMNS" : "ROWS COLUMNS ENTRIES"));
  }
  header.height = ParseSize(file, words[0], "rows", kMaxRowsInFile);
  header.width = ParseSize(file, words[1], "columns", kMaxUnknowns);
  if (header.symmetry != Symmetry::kGeneral && header.height != header.width) {
    throw file.Bad(fmt::format("the banner declares a symmetry, but {} by {} is not square",
                               header.height, header.width));
  }
  header.entries = header.is_array ? EntriesOfArray(header)
                                   : ParseSize(file, words[2], "entries", kMaxEntriesInFile);
  if (header.entries > kMaxEntriesInFile) {
    throw PastLimit(file, std::to_string(header.entries), "entries", kMaxEntriesInFile);
  }
  return header;
}

size_t NextMarketWords(TextFile& file, std::span<std::string_view> words) {
  for (std::string_view line; file.NextLine(line);) {
    const size_t count = SplitWords(line, words);
    if (count > 0 && !words[0].starts_with('%')) return count;
  }
  return 0;
}

}  // namespace treesolve
