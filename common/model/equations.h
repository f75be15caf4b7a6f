#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/scalars.h"

namespace treesolve {

// A row's standard deviation as its user wrote it: `percent` of the reading's size, plus `fixed`.
struct StatedSigma {
  double fixed = 0;
  double percent = 0;

  bool is_exact() const { return fixed == 0 && percent == 0; }
  bool is_off() const { return std::isinf(fixed); }
  double At(Complex reading) const {
    return percent == 0 ? fixed : percent / 100 * std::abs(reading) + fixed;
  }
  bool operator==(const StatedSigma&) const = default;
};

// A row that takes no part in a solve until an update gives it a usable reading and sigma.
struct WaitingRow {
  int64_t position = 0;  // The number of rows before it that are in use.
  std::string id;        // Or "".
  std::optional<Complex> reading;
  std::optional<StatedSigma> sigma;
  std::vector<std::string> unknowns;  // One may come twice: its coefficients then add up.
  Scalars coefficients;
  bool is_expired = false;  // It has no reading because the last one grew too old.

  bool is_off() const { return sigma && sigma->is_off(); }
};

// How the errors of two of a node's readings go together.
struct Correlation {
  std::string id;
  std::string other;
  double value = 0;

  bool operator==(const Correlation&) const = default;
};

// What a node has noticed in its files, for the results of solves.
struct FileNotes {
  std::vector<std::string> doubts;  // About what was read, but may not mean what its author thinks.
  std::string empty_readings;       // It holds only while some row still waits.
  std::string refusal;              // Why the files as they are now are not in use.

  bool operator==(const FileNotes&) const = default;
};

// One node's rows of Ax = b as its user wrote them, in compressed-row form. Every value of a row
// in use is finite.
struct Equations {
  // The name of each column, in UTF-8. Every column has a coefficient that is not zero.
  std::vector<std::string> unknowns;
  // Unknowns that are declared, whether or not a row mentions them: these names, and the names "1"
  // to `numbered`.
  std::vector<std::string> unused;
  int64_t numbered = 0;

  // Row i holds entries row_start[i] to row_start[i + 1] - 1, with no zero and no column twice.
  std::vector<int64_t> row_start{0};
  std::vector<int32_t> columns;
  Scalars coefficients;

  Scalars readings;
  // Empty, or each row's standard deviation, with 0 where the row has none.
  std::vector<double> sigmas;
  // Empty, or whether each row must hold exactly. Such a row has 0 in `sigmas`.
  std::vector<bool> exact;
  // Empty, or what each row's entry in `sigmas` comes from, with zeros unless it is in percent.
  std::vector<StatedSigma> percent_sigmas;
  // Empty, or each row's id, with "" where the row has none.
  std::vector<std::string> ids;

  std::vector<Correlation> correlations;  // One that names a row which is not in use does nothing.

  std::vector<WaitingRow> waiting;  // In order of position.
  uint64_t revision = 1;            // Counts the changes at a running node.
  FileNotes notes;                  // They are not saved, and are no part of a revision.

  size_t rows() const { return readings.size(); }
  // 0 where the row has none.
  double sigma(size_t row) const { return sigmas.empty() ? 0 : sigmas[row]; }
  bool is_exact(size_t row) const { return !exact.empty() && exact[row]; }
  // What the row is divided by.
  double divisor(size_t row) const { return sigma(row) > 0 ? sigma(row) : 1; }
  bool is_complex() const { return coefficients.is_complex() || readings.is_complex(); }
};

}  // namespace treesolve
