#include "coordinator/split/whole_system.h"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <unordered_map>

#include "common/io/csv_writer.h"
#include "common/io/equations_file.h"
#include "common/io/market_header.h"
#include "common/io/market_reader.h"
#include "common/io/market_writer.h"
#include "common/io/number.h"
#include "common/model/row_ids.h"
#include "common/model/sigmas.h"

namespace treesolve {
namespace {

std::string FormatSigma(const std::optional<StatedSigma>& sigma) {
  if (!sigma) return "";
  if (sigma->is_off()) return "inf";
  if (sigma->percent == 0) return FormatScalar(sigma->fixed);
  return FormatScalar(sigma->percent) + "%" +
         (sigma->fixed == 0 ? "" : "+" + FormatScalar(sigma->fixed));
}

void EndWithReading(Complex reading, const std::optional<StatedSigma>& sigma, CsvWriter& csv) {
  if (IsMissing(reading)) {
    csv.Text("NaN");
  } else {
    csv.Number(reading);
  }
  csv.Text(FormatSigma(sigma)).EndRow();
}

std::unordered_map<std::string_view, int32_t> Positions(const std::vector<std::string>& names) {
  std::unordered_map<std::string_view, int32_t> positions;
  for (int32_t i = 0; i < std::ssize(names); ++i) positions.emplace(names[i], i);
  return positions;
}

}  // namespace

WholeSystem::WholeSystem(const std::filesystem::path& equations, const std::filesystem::path& rhs,
                         const std::filesystem::path& correlations, RowLabels* labels) {
  TextFile file(equations);
  const bool is_market = IsMarketFile(file);
  if (is_market && !correlations.empty()) {
    throw file.Bad("Matrix Market has no ids or sigmas, so it takes no correlations; use CSV");
  }
  if (is_market && !rhs.empty() && labels == nullptr) {
    TextFile rhs_file(rhs);
    matrix_ = ReadMarketMatrix(file);
    readings_ = ReadMarketVector(rhs_file, matrix_.height());
    return;
  }
  form_ = rhs.empty() ? Form::kWide : Form::kLong;
  Flatten(ReadEquations(file, rhs, correlations, labels));
}

void WholeSystem::Flatten(const Equations& equations) {
  unknowns_ = equations.unknowns;
  unknowns_.insert(unknowns_.end(), equations.unused.begin(), equations.unused.end());
  const auto columns = equations.waiting.empty() ? Positions({}) : Positions(unknowns_);
  EntryList entries;
  const auto end_row = [&](std::string id, Complex reading, std::optional<StatedSigma> sigma) {
    ids_.push_back(std::move(id));
    readings_.push_back(reading);
    sigmas_.push_back(sigma);
  };
  for (size_t i = 0, w = 0; i < equations.rows() || w < equations.waiting.size();) {
    const auto row = static_cast<int32_t>(ids_.size());
    if (w < equations.waiting.size() && equations.waiting[w].position == static_cast<int64_t>(i)) {
      const WaitingRow& waiting = equations.waiting[w];
      for (size_t k = 0; k < waiting.unknowns.size(); ++k) {
        entries.Add(row, columns.at(waiting.unknowns[k]), waiting.coefficients[k]);
      }
      end_row(WaitingRowId(equations, w++), waiting.reading.value_or(NAN), waiting.sigma);
      continue;
    }
    for (int64_t k = equations.row_start[i]; k < equations.row_start[i + 1]; ++k) {
      entries.Add(row, equations.columns[k], equations.coefficients[k]);
    }
    end_row(RowId(equations, i), equations.readings[i], StatedSigmaOf(equations, i));
    ++i;
  }
  matrix_ = Compress(std::move(entries), std::ssize(ids_), std::ssize(unknowns_));

  correlations_ = equations.correlations;
  const auto rows = correlations_.empty() ? Positions({}) : Positions(ids_);
  for (const Correlation& pair : correlations_) {
    correlated_.emplace_back(rows.at(pair.id), rows.at(pair.other));
  }
}

NodeTexts WholeSystem::Format(std::span<const int32_t> rows, std::span<const size_t> pairs,
                              bool declares_unused) const {
  if (form_ == Form::kMarket) return FormatMarket(rows);
  std::vector<int32_t> unused;
  if (declares_unused) {
    std::vector<bool> is_used(unknowns_.size());
    for (const int32_t j : matrix_.columns) is_used[j] = true;
    for (int32_t j = 0; j < std::ssize(unknowns_); ++j) {
      if (!is_used[j]) unused.push_back(j);
    }
  }
  NodeTexts texts;
  if (form_ == Form::kLong) texts = FormatLong(rows, unused);
  if (form_ == Form::kWide) texts.equations = FormatWide(rows, unused);
  if (pairs.empty()) return texts;
  CsvWriter csv;
  csv.Text("id").Text("other").Text("correlation").EndRow();
  for (const size_t k : pairs) {
    const Correlation& pair = correlations_[k];
    csv.Text(pair.id).Text(pair.other).Number(pair.value).EndRow();
  }
  texts.correlations = csv.contents();
  return texts;
}

NodeTexts WholeSystem::FormatMarket(std::span<const int32_t> rows) const {
  SparseMatrix part;
  part.width = matrix_.width;
  Scalars readings;
  for (const int32_t i : rows) {
    for (int64_t k = matrix_.row_start[i]; k < matrix_.row_start[i + 1]; ++k) {
      part.columns.push_back(matrix_.columns[k]);
      part.values.push_back(matrix_.values[k]);
    }
    part.row_start.push_back(std::ssize(part.columns));
    readings.push_back(readings_[i]);
  }
  return {true, FormatMarketRows(part, 0, part.height()),
          FormatMarketVector(readings, 0, part.height()), ""};
}

// All three keywords are always written, so that no unknown's name can be taken for one.
std::string WholeSystem::FormatWide(std::span<const int32_t> rows,
                                    std::vector<int32_t> columns) const {
  for (const int32_t i : rows) {
    columns.insert(columns.end(), matrix_.columns.begin() + matrix_.row_start[i],
                   matrix_.columns.begin() + matrix_.row_start[i + 1]);
  }
  if (columns.empty()) columns.push_back(0);  // A header must name some unknown.
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  CsvWriter csv;
  csv.Text("id");
  for (const int32_t j : columns) csv.Text(unknowns_[j]);
  csv.Text("b").Text("sigma").EndRow();
  for (const int32_t i : rows) {
    csv.Text(ids_[i]);
    int64_t k = matrix_.row_start[i];
    for (const int32_t j : columns) {
      if (k < matrix_.row_start[i + 1] && matrix_.columns[k] == j) {
        csv.Number(matrix_.values[k++]);
      } else {
        csv.Empty();
      }
    }
    EndWithReading(readings_[i], sigmas_[i], csv);
  }
  return csv.contents();
}

NodeTexts WholeSystem::FormatLong(std::span<const int32_t> rows,
                                  std::span<const int32_t> unused) const {
  CsvWriter coefficients;
  CsvWriter readings;
  coefficients.Text("id").Text("unknown").Text("coefficient").EndRow();
  readings.Text("id").Text("b").Text("sigma").EndRow();
  const auto add = [&](int32_t i, int32_t j, Complex value) {
    coefficients.Text(ids_[i]).Text(unknowns_[j]).Number(value).EndRow();
  };
  for (const int32_t i : rows) {
    for (int64_t k = matrix_.row_start[i]; k < matrix_.row_start[i + 1]; ++k) {
      add(i, matrix_.columns[k], matrix_.values[k]);
    }
    // Every reading needs a coefficient.
    if (matrix_.row_start[i] == matrix_.row_start[i + 1] && !unknowns_.empty()) add(i, 0, 0);
    EndWithReading(readings_[i], sigmas_[i], readings.Text(ids_[i]));
  }
  for (const int32_t j : unused) add(rows.front(), j, 0);
  return {false, coefficients.contents(), readings.contents(), ""};
}

}  // namespace treesolve
