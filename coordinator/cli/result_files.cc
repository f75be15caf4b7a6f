#include "coordinator/cli/result_files.h"

#include "common/base/text.h"
#include "common/io/vector_file.h"
#include "coordinator/cli/setters.h"
#include "coordinator/views/fit_csv.h"
#include "coordinator/views/history.h"
#include "coordinator/views/report/reports.h"

namespace treesolve {

std::vector<Argument> ResultFiles::Arguments() {
  return {{"--out", "FILE", "Write x, as .csv or .mtx", Into(out_)}};
}

std::vector<Argument> ResultFiles::RoundArguments() {
  return {
      {"--history", "FILE.csv", "Write the figures of each round", Into(history_)},
      {"--report", "FILE.html", "Write a page of plots", Into(report_)},
  };
}

void ResultFiles::Check(std::vector<std::filesystem::path> inputs) const {
  if (!out_.empty()) CheckVectorFileName(out_);
  inputs.push_back(solve_.file(Flag(&SolveOptions::bounds)));
  const auto claim = [&](const std::string& flag, const std::filesystem::path& path) {
    CheckDestination(flag.c_str(), path, inputs);
    inputs.push_back(path);
  };
  claim("--out", out_);
  inputs.push_back(solve_.file(Flag(&SolveOptions::x0)));
  claim("--history", history_);
  claim("--report", report_);
  for (const auto option : {&SolveOptions::estimates, &SolveOptions::residuals}) {
    claim(Flag(option), solve_.file(Flag(option)));
  }
}

bool ResultFiles::are_wanted() const {
  return !out_.empty() || needs_rounds() || !solve_.file(Flag(&SolveOptions::estimates)).empty() ||
         !solve_.file(Flag(&SolveOptions::residuals)).empty();
}

std::vector<std::string> ResultFiles::Write(Delivery& delivery, std::string_view network_name,
                                            const Tree& tree, const Summary& summary,
                                            std::span<const RoundEvent> rounds) const {
  const std::string& estimates = Flag(&SolveOptions::estimates);
  std::vector<std::string> warnings;
  if (!out_.empty()) {
    delivery.Try([&] { WriteVector(out_, summary.x); });
    if (const auto& loose = summary.undetermined; loose && !loose->empty()) {
      warnings.push_back("--out has values for " + QuotedList(*loose) +
                         ", which the equations do not fix; " + estimates + " leaves them empty");
    }
  }
  delivery.Write(solve_.file(estimates), [&] { return EstimatesCsv(summary); });
  delivery.Write(solve_.file(Flag(&SolveOptions::residuals)),
                 [&] { return ResidualsCsv(summary); });
  delivery.Write(history_, [&] { return HistoryCsv(rounds); });
  delivery.Write(report_, [&] { return SolveReport(network_name, tree, summary, rounds); });
  return warnings;
}

}  // namespace treesolve
