#include "coordinator/views/history.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "coordinator/views/figures.h"
#include "coordinator/views/table.h"

namespace treesolve {
namespace {

bool Known(const std::optional<double>& figure) { return figure && std::isfinite(*figure); }

std::string Cell(const std::optional<double>& figure) {
  return Known(figure) ? fmt::format("{}", *figure) : "";
}

std::string DigitsBar(double error) {
  constexpr double kDigitsOfDouble = 16;
  constexpr double kMarksPerDigit = 3;
  return FormatBar(kMarksPerDigit * std::clamp(-std::log10(error), 0.0, kDigitsOfDouble));
}

}  // namespace

std::string HistoryCsv(std::span<const RoundEvent> rounds) {
  std::string csv = "round,method,seconds,bytes,step,error_estimate,residual_norm,deviation\n";
  for (const RoundEvent& event : rounds) {
    csv += fmt::format("{},{},{},{},{},{},{},{}\n", event.round, Name(event.method), event.seconds,
                       event.bytes, Cell(event.step), Cell(event.error_estimate),
                       Cell(event.residual_norm), Cell(event.deviation));
  }
  return csv;
}

std::string ConvergenceChart(std::span<const RoundEvent> rounds) {
  constexpr size_t kChartLines = 10;
  std::vector<const RoundEvent*> estimated;
  for (const RoundEvent& event : rounds) {
    if (Known(event.error_estimate)) estimated.push_back(&event);
  }
  if (estimated.empty()) return "";

  Table table({Align::kRight, Align::kRight, Align::kLeft});
  table.AddRow({"round", "estimated error", "digits right"});
  const size_t lines = std::min(estimated.size(), kChartLines);
  for (size_t line = 0; line < lines; ++line) {
    const size_t i = line == 0 ? 0 : line * (estimated.size() - 1) / (lines - 1);
    const double error = *estimated[i]->error_estimate;
    table.AddRow(
        {std::to_string(estimated[i]->round), fmt::format("{:.1e}", error), DigitsBar(error)});
  }
  return table.ToString();
}

}  // namespace treesolve
