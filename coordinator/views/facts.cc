#include "coordinator/views/facts.h"

#include <fmt/core.h>

#include <cstdlib>

#include "common/base/text.h"
#include "coordinator/views/figures.h"
#include "coordinator/views/table.h"

namespace treesolve {
namespace {

const char* Meaning(Answer answer) {
  switch (answer) {
    case Answer::kExact:
      return "x satisfies every equation";
    case Answer::kLeastSquares:
      return "x is the best fit to the readings, allowing for any damping";
    case Answer::kWeighted:
      return "the equations disagree, and x is a compromise between them";
  }
  return "";
}

std::string Cost(int64_t rounds, uint64_t bytes, double seconds) {
  return fmt::format("{}, {}, {}", Counted(rounds, "round"), FormatBytes(bytes),
                     FormatSeconds(seconds));
}

void AddAnswer(const Summary& summary, std::vector<Fact>& facts) {
  if (summary.has_answer()) {
    facts.push_back(
        {"answer", fmt::format("{}: {}", Name(summary.answer), Meaning(summary.answer))});
    if (summary.answer != Answer::kWeighted) return;
    facts.push_back({"", "It depends on omega and the tree, and is not the least-squares fit."});
  } else if (summary.noise && summary.status == Status::kStopped) {
    facts.push_back({"answer", "x is the last iterate, with the injected errors in it"});
  } else {
    facts.push_back(
        {"answer", "none yet: x is the last iterate, and may be far from the solution"});
  }
}

std::string MethodText(const Summary& summary) {
  std::string text = Name(summary.method);
  if (summary.omega) text += fmt::format(", omega {:g}", *summary.omega);
  if (summary.omega_rounds) text += ", found in " + Counted(*summary.omega_rounds, "round");
  if (!summary.method_reason.empty()) text += ": " + summary.method_reason;
  return text;
}

std::string Savings(uint64_t bytes, int64_t saved) {
  const std::string amount = FormatBytes(static_cast<uint64_t>(std::abs(saved)));
  if (saved <= 0) return "cost " + amount + " more than f64: these messages are too short to gain";
  const double share = static_cast<double>(saved) / static_cast<double>(bytes + saved);
  return fmt::format("saved {}, {:.0f}% of what f64 would send", amount, 100 * share);
}

void AddNoise(const NoiseSummary& noise, std::vector<Fact>& facts) {
  facts.push_back(
      {"noise floor", fmt::format("{} for M = {:g}, measured from the iterate without errors",
                                  FormatRough(noise.floor), noise.error_norm)});
  if (noise.drift) {
    facts.push_back({"drift", FormatRough(*noise.drift) +
                                  " in the null space of A, where no equation corrects it"});
  }
  if (noise.bound && noise.radius) {
    facts.push_back(
        {"paper's bound",
         fmt::format("{} = 2KM / (1 - radius), with K = {} and a radius of {}",
                     FormatRough(*noise.bound), noise.depth, FormatRate(*noise.radius))});
  } else {
    facts.push_back({"paper's bound", "none: it needs a unique solution and a radius below 1"});
  }
  if (noise.norm_bound && noise.norm) {
    facts.push_back({"", fmt::format("{} with the round's norm, {}, which its proof needs",
                                     FormatRough(*noise.norm_bound), FormatRate(*noise.norm))});
  }
}

std::string FiguresText(const RoundFigures& figures, double tolerance) {
  const std::string rounds =
      figures.rounds_predicted
          ? fmt::format("about {} to {:g}", Counted(*figures.rounds_predicted, "round"), tolerance)
          : "no convergence";
  return fmt::format("{:.5g}: radius {}, norm {}, {}", figures.omega, FormatRate(figures.radius),
                     FormatRate(figures.norm), rounds);
}

}  // namespace

std::vector<Fact> SummaryFacts(const Summary& summary) {
  const std::string reason = summary.status_reason.empty() ? "" : ": " + summary.status_reason;
  std::vector<Fact> facts{{"status", Name(summary.status) + reason}};
  AddAnswer(summary, facts);
  facts.push_back({"method", MethodText(summary)});
  facts.push_back({"cost", Cost(summary.rounds, summary.bytes, summary.seconds)});
  if (summary.bytes_saved) facts.push_back({"wire", Savings(summary.bytes, *summary.bytes_saved)});
  facts.push_back({"residual", FormatRough(summary.residual_norm)});
  if (summary.error_estimate) {
    facts.push_back({"error", FormatRough(*summary.error_estimate) + " of x, estimated"});
  }
  if (summary.noise) AddNoise(*summary.noise, facts);
  if (summary.rank) {
    facts.push_back({"rank", fmt::format("{} of {}", *summary.rank, summary.x.values.size())});
  }
  if (summary.condition) facts.push_back({"condition", "about " + FormatRough(*summary.condition)});
  return facts;
}

std::vector<Fact> AnalysisFacts(const Analysis& analysis, const AnalysisOptions& options) {
  std::vector<Fact> facts{{"best omega", FiguresText(analysis.best, options.tolerance)}};
  if (analysis.asked)
    facts.push_back({"at omega", FiguresText(*analysis.asked, options.tolerance)});
  facts.push_back({"limit", fmt::format("converges for omega below {:.5g}", analysis.omega_limit)});
  std::string system = Counted(analysis.unknowns, "unknown");
  if (analysis.rank) system += fmt::format(", rank {}", *analysis.rank);
  facts.push_back({"system", fmt::format("{}, {} updates", system,
                                         options.update == Projection::kRows ? "row" : "block")});
  facts.push_back(
      {"cost", fmt::format("{}, with {}", Cost(analysis.rounds, analysis.bytes, analysis.seconds),
                           analysis.is_dense ? "whole matrices" : "Arnoldi's method")});
  return facts;
}

std::string FactTable(const std::vector<Fact>& facts) {
  Table table({Align::kLeft, Align::kLeft});
  for (const Fact& fact : facts) table.AddRow({fact.label, fact.text});
  return table.ToString();
}

}  // namespace treesolve
