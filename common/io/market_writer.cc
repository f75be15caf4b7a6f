#include "common/io/market_writer.h"

#include <fmt/core.h>

#include <iterator>
#include <string_view>

namespace treesolve {
namespace {

std::string Banner(std::string_view form, const Scalars& values) {
  return fmt::format("%%MatrixMarket matrix {} {} general\n", form,
                     values.is_complex() ? "complex" : "real");
}

void AppendValue(const Scalars& values, int64_t i, std::string& text) {
  if (values.is_complex()) {
    fmt::format_to(std::back_inserter(text), "{} {}\n", values.real[i], values.imag[i]);
  } else {
    fmt::format_to(std::back_inserter(text), "{}\n", values.real[i]);
  }
}

}  // namespace

std::string FormatMarketRows(const SparseMatrix& matrix, int64_t first, int64_t last) {
  std::string text = Banner("coordinate", matrix.values);
  text += fmt::format("{} {} {}\n", last - first, matrix.width,
                      matrix.row_start[last] - matrix.row_start[first]);
  for (int64_t i = first; i < last; ++i) {
    for (int64_t k = matrix.row_start[i]; k < matrix.row_start[i + 1]; ++k) {
      fmt::format_to(std::back_inserter(text), "{} {} ", i - first + 1, matrix.columns[k] + 1);
      AppendValue(matrix.values, k, text);
    }
  }
  return text;
}

std::string FormatMarketVector(const Scalars& values, int64_t first, int64_t last) {
  std::string text = Banner("array", values) + fmt::format("{} 1\n", last - first);
  for (int64_t i = first; i < last; ++i) AppendValue(values, i, text);
  return text;
}

}  // namespace treesolve
