#include "common/io/market_reader.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <string_view>
#include <utility>

#include "common/base/text.h"
#include "common/io/cell_number.h"
#include "common/io/market_header.h"
#include "common/io/number.h"

namespace treesolve {
namespace {

using Field = MarketHeader::Field;
using Symmetry = MarketHeader::Symmetry;

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

struct MarketEntry {
  int32_t row = 0;
  int32_t column = 0;
  Complex value = 1;
};

int32_t ParseIndex(const TextFile& file, std::string_view word, std::string_view what,
                   int64_t size) {
  if (word.starts_with('+')) word.remove_prefix(1);
  int32_t index = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), index);
  if (error != std::errc() || end != word.end() || index < 1 || index > size) {
    throw file.Bad(fmt::format("the {} index {} is not a whole number from 1 to {}", what,
                               Quoted(word), size));
  }
  return index - 1;
}

enum class Missing { kRefused, kAllowed };

double ParseValue(const TextFile& file, std::string_view word, Missing missing) {
  if (missing == Missing::kAllowed && MeansMissing(word)) return kMissing;
  const std::optional<double> value = ParseReal(word);
  if (!value) {
    const bool comma = word.find(',') != std::string_view::npos;
    throw file.Bad(fmt::format("{} is not a number{}", Quoted(word),
                               comma ? "; Matrix Market takes a decimal point and no commas" : ""));
  }
  if (!std::isfinite(*value)) {
    throw file.Bad(fmt::format("{} is not a finite number", Quoted(word)));
  }
  return *value;
}

// Calls `take` with each entry that the file lists, and checks that they are as many as declared.
template <typename Take>
void ForEachListedEntry(TextFile& file, const MarketHeader& header, Missing missing, Take take) {
  const size_t indices = header.is_array ? 0 : 2;
  const size_t parts = header.field == Field::kComplex ? 2 : header.field == Field::kReal;
  // An array runs down each column, from the diagonal if it stores one triangle.
  const auto top_of = [&](int32_t column) {
    return header.symmetry == Symmetry::kGeneral ? 0
                                                 : column + (header.symmetry == Symmetry::kSkew);
  };
  MarketEntry entry{.row = top_of(0)};
  std::array<std::string_view, 4> words;
  for (int64_t listed = 0; listed < header.entries; ++listed) {
    const size_t count = NextMarketWords(file, words);
    if (count == 0) {
      throw file.Bad(fmt::format("the file ends after {} of the {} entries that it declares",
                                 listed, header.entries));
    }
    if (count != indices + parts) {
      throw file.Bad(fmt::format("the banner calls for {} on each line, and this one has {}",
                                 Counted(indices + parts, "number"), count));
    }
    if (!header.is_array) {
      entry.row = ParseIndex(file, words[0], "row", header.height);
      entry.column = ParseIndex(file, words[1], "column", header.width);
    }
    if (parts > 0) entry.value = ParseValue(file, words[indices], missing);
    if (parts > 1) entry.value.imag(ParseValue(file, words[indices + 1], missing));
    if (std::isnan(entry.value.imag())) entry.value = kMissing;
    take(entry);
    if (header.is_array && ++entry.row == header.height) entry.row = top_of(++entry.column);
  }
  if (NextMarketWords(file, words) > 0) {
    throw file.Bad(
        fmt::format("there are more entries than the {} that the file declares", header.entries));
  }
}

Complex Mirrored(Complex value, Symmetry symmetry) {
  if (symmetry == Symmetry::kSkew) return -value;
  return symmetry == Symmetry::kHermitian ? std::conj(value) : value;
}

// The same, with the other triangle filled in.
template <typename Take>
void ForEachEntry(TextFile& file, const MarketHeader& header, Missing missing, Take take) {
  std::optional<bool> stores_lower;
  ForEachListedEntry(file, header, missing, [&](const MarketEntry& entry) {
    take(entry);
    if (header.symmetry == Symmetry::kGeneral) return;
    const Complex mirrored = Mirrored(entry.value, header.symmetry);
    if (entry.row == entry.column) {
      if (mirrored == entry.value || std::isnan(entry.value.real())) return;
      throw file.Bad(header.symmetry == Symmetry::kSkew
                         ? "the diagonal of a skew-symmetric matrix must be zero"
                         : "the diagonal of a hermitian matrix must be real");
    }
    const bool lower = entry.row > entry.column;
    if (stores_lower.value_or(lower) != lower) {
      throw file.Bad(
          "there are entries on both sides of the diagonal, which the declared symmetry would "
          "double; list one triangle, or write 'general' in the banner");
    }
    stores_lower = lower;
    take(MarketEntry{entry.column, entry.row, mirrored});
  });
}

Error Overflow(const TextFile& file, int64_t row) {
  return file.Bad(fmt::format("the repeated entries of row {} add up to infinity", row + 1));
}

SparseMatrix ReadMatrix(TextFile& file, const MarketHeader& header) {
  // The list grows with what the file holds, never with what it declares.
  EntryList entries;
  ForEachEntry(file, header, Missing::kRefused,
               [&](const MarketEntry& e) { entries.Add(e.row, e.column, e.value); });
  SparseMatrix matrix = Compress(std::move(entries), header.height, header.width);
  if (const std::optional<int64_t> row = FindOverflowedRow(matrix)) throw Overflow(file, *row);
  return matrix;
}

}  // namespace

SparseMatrix ReadMarketMatrix(TextFile& file) {
  const MarketHeader header = ReadMarketHeader(file);
  try {
    return ReadMatrix(file, header);
  } catch (const std::bad_alloc&) {
    throw Error(ErrorKind::kLimit,
                fmt::format("{}: out of memory for its matrix of {} by {}, with {} entries",
                            file.name(), header.height, header.width, header.entries));
  }
}

Scalars ReadMarketVector(TextFile& file, std::optional<int64_t> rows) {
  const MarketHeader header = ReadMarketHeader(file);
  if (header.height != 1 && header.width != 1) {
    throw file.Bad(fmt::format("expected a vector, with one column, and this matrix is {} by {}",
                               header.height, header.width));
  }
  const int64_t length = header.height * header.width;
  if (rows && length != *rows) {
    throw file.Bad(fmt::format("the right-hand side has {}, but the matrix has {}",
                               Counted(length, "value"), Counted(*rows, "row")));
  }
  const Missing missing = rows ? Missing::kAllowed : Missing::kRefused;
  Scalars vector;
  if (header.is_array) {
    ForEachEntry(file, header, missing,
                 [&](const MarketEntry& entry) { vector.push_back(entry.value); });
  } else {
    ForEachEntry(file, header, missing, [&](const MarketEntry& entry) {
      const size_t i = entry.row + entry.column;
      while (vector.size() <= i) vector.push_back(0);
      vector.real[i] += entry.value.real();
      if (entry.value.imag() != 0) {
        vector.imag.resize(vector.size());
        vector.imag[i] += entry.value.imag();
      }
      if (std::isinf(vector[i].real()) || std::isinf(vector[i].imag()))
        throw Overflow(file, entry.row);
    });
  }
  while (std::ssize(vector) < length) vector.push_back(0);
  return vector;
}

}  // namespace treesolve
