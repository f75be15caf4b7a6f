#include "coordinator/views/findings.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/base/text.h"
#include "coordinator/model/names.h"
#include "coordinator/views/figures.h"

namespace treesolve {
namespace {

// Rejected rows and undetermined groups get a line each, up to this many.
constexpr size_t kMostLines = 8;
// A p-value below this is given only as being below it.
constexpr double kLeastPValue = 1e-4;

std::string RowList(const auto& rows, size_t count = 0) {
  std::vector<std::string> names;
  for (const auto& row : rows) names.push_back(RowName(row));
  return QuotedList(names, count);
}

template <typename T>
void AddLines(const char* label, const std::vector<T>& items, const auto& describe,
              std::vector<Fact>& facts) {
  for (size_t i = 0; i < std::min(items.size(), kMostLines); ++i) {
    facts.push_back({i == 0 ? label : "", describe(items[i])});
  }
  if (items.size() <= kMostLines) return;
  facts.push_back(
      {"", fmt::format("... and {} more; --json lists them", items.size() - kMostLines)});
}

void AddTest(const Summary& summary, std::vector<Fact>& facts) {
  if (!summary.has_answer()) return;
  if (IsTested(summary)) {
    const double p = summary.p_value.value_or(NAN);
    facts.push_back({"test", FailsTest(summary)
                                 ? "failed: the readings disagree by more than their sigmas allow"
                                 : "passed: the readings agree within their sigmas"});
    facts.push_back(
        {"", fmt::format("chi-square {:.5g} on {} of freedom: p {} {:.2g}, and the limit is {:g}",
                         summary.chi_square.value_or(NAN),
                         Counted(summary.degrees_of_freedom.value_or(0), "degree"),
                         p < kLeastPValue ? '<' : '=', std::max(p, kLeastPValue), kSignificance)});
  } else if (summary.sigma_source == SigmaSource::kEstimated) {
    if (summary.answer != Answer::kLeastSquares) return;
    facts.push_back({"test", "none: not every row has a sigma, so it is estimated from the fit"});
  } else if (summary.degrees_of_freedom == 0) {
    facts.push_back({"test", "none: there is no spare reading to check the others by"});
  }
}

void AddSuspect(const Summary& summary, std::vector<Fact>& facts) {
  const SuspectRow* const suspect = PrimeSuspect(summary);
  if (suspect == nullptr) {
    if (summary.has_answer() && summary.suspects && FailsTest(summary)) {
      facts.push_back({"",
                       "no one reading stands out; look for a missing flow or term, or sigmas that "
                       "are too small"});
    }
    return;
  }
  const std::string remedy = summary.method == Method::kQr ? Flag(&SolveOptions::robust) + " reject"
                                                           : Flag(&SolveOptions::exclude);
  facts.push_back(
      {"suspect", fmt::format("{} is {} standard deviations off; try {}", Quoted(RowName(*suspect)),
                              FormatRough(suspect->score), remedy)});
  if (summary.sigma_source == SigmaSource::kEstimated) {
    facts.push_back(
        {"", "the fault is larger than that sounds, since it has inflated the estimate of sigma"});
  }
  if (!summary.suspects || summary.suspects->tied.empty()) return;
  facts.push_back({"", "it ties with " + RowList(summary.suspects->tied) +
                           ": the data cannot tell them apart"});
}

void AddSkipped(const std::vector<SkippedReading>& skipped, std::vector<Fact>& facts) {
  const char* label = "skipped";
  for (const auto& [name, reason] : ChoicesOf(RowState())) {
    std::vector<std::string> rows;
    for (const SkippedReading& row : skipped) {
      if (row.reason == reason) rows.push_back(RowName(row));
    }
    if (rows.empty()) continue;
    facts.push_back({label, QuotedList(rows) + ": the reading is " + name});
    label = "";
  }
}

std::string RejectionText(const SuspectRow& row) {
  return fmt::format("{}, which was {} standard deviations off", Quoted(RowName(row)),
                     FormatRough(row.score));
}

std::string GroupText(const UndeterminedGroup& group) {
  return fmt::format("{}: {} {}", QuotedList(group.unknowns),
                     group.unknowns.size() == 1 ? "needs" : "together they need",
                     Counted(group.readings_needed, "more reading"));
}

// One fault raises the scores of its neighbours, so only the worst row is called a suspect.
const char* RemarkOn(const SuspectRow& row, const Suspects& suspects) {
  if (!(row.score > suspects.threshold)) return "";
  if (&row == &suspects.rows.front()) return "suspect";
  const auto is_same = [&](const SuspectRow& tied) { return RowName(tied) == RowName(row); };
  return std::ranges::any_of(suspects.tied, is_same) ? "tied with it" : "beyond noise";
}

Verdict VerdictOnReadings(const Summary& summary) {
  if (const SuspectRow* suspect = PrimeSuspect(summary)) {
    const bool is_tied = summary.suspects && !summary.suspects->tied.empty();
    return {Tone::kBad, fmt::format("The reading {}{} looks wrong", Quoted(RowName(*suspect)),
                                    is_tied ? ", or one that ties with it," : "")};
  }
  if (FailsTest(summary)) return {Tone::kBad, "The readings disagree"};
  if (!summary.rejected.empty()) {
    return {Tone::kCaution, "Fitted without " + Counted(summary.rejected.size(), "bad reading")};
  }
  if (IsTested(summary)) return {Tone::kGood, "The readings agree"};
  if (summary.answer == Answer::kExact) return {Tone::kGood, "Every equation holds"};
  if (summary.answer == Answer::kWeighted) {
    return {Tone::kCaution, "The equations disagree, and x is a compromise"};
  }
  return {Tone::kGood, "The best fit was found"};
}

}  // namespace

const char* Name(Tone tone) {
  if (tone == Tone::kGood) return "good";
  return tone == Tone::kCaution ? "caution" : "bad";
}

const SuspectRow* PrimeSuspect(const Summary& summary) {
  if (!summary.suspects || summary.suspects->rows.empty()) return nullptr;
  const SuspectRow& worst = summary.suspects->rows.front();
  return worst.score > summary.suspects->threshold ? &worst : nullptr;
}

bool IsTested(const Summary& summary) { return summary.p_value && summary.degrees_of_freedom > 0; }

bool FailsTest(const Summary& summary) {
  return IsTested(summary) && summary.p_value < kSignificance;
}

Verdict VerdictOf(const Summary& summary) {
  if (!summary.has_answer()) {
    return {summary.status == Status::kDiverged ? Tone::kBad : Tone::kCaution,
            fmt::format("The solve {}: {}", Name(summary.status), summary.status_reason)};
  }
  Verdict verdict = VerdictOnReadings(summary);
  const auto add_caveat = [&](size_t count, const char* noun, const char* state) {
    if (count == 0) return;
    verdict.tone = std::max(verdict.tone, Tone::kCaution);
    verdict.text +=
        fmt::format("; {} {} {}", Counted(count, noun), count == 1 ? "is" : "are", state);
  };
  add_caveat(summary.missing.size(), "node", "lost");
  add_caveat(summary.undetermined.value_or(summary.unobserved).size(), "unknown", "undetermined");
  return verdict;
}

std::vector<Fact> Findings(const Summary& summary) {
  std::vector<Fact> facts;
  AddTest(summary, facts);
  AddSuspect(summary, facts);
  AddLines("rejected", summary.rejected, RejectionText, facts);
  if (!summary.missing.empty()) facts.push_back({"missing", QuotedList(summary.missing)});
  if (!summary.excluded.empty()) facts.push_back({"excluded", RowList(summary.excluded)});
  AddSkipped(summary.skipped, facts);
  if (const auto& suspects = summary.suspects; suspects && suspects->unchecked_count > 0) {
    facts.push_back({"unchecked", RowList(suspects->unchecked, suspects->unchecked_count) +
                                      ": no other row could show an error there"});
  }
  if (const auto& groups = summary.undetermined_groups) {
    AddLines("undetermined", *groups, GroupText, facts);
  }
  if (!summary.unobserved.empty()) facts.push_back({"unobserved", QuotedList(summary.unobserved)});
  if (!summary.at_bound.empty()) facts.push_back({"at a bound", QuotedList(summary.at_bound)});
  return facts;
}

std::vector<std::vector<std::string>> WorstRows(const Summary& summary) {
  if (!summary.suspects || summary.suspects->rows.empty()) return {};
  const Suspects& suspects = *summary.suspects;
  std::vector<std::vector<std::string>> rows{
      {"worst rows", "node", "residual", suspects.is_standardised ? "standardised" : "scaled", ""}};
  for (const SuspectRow& row : suspects.rows) {
    rows.push_back({row.id, row.node, FormatRough(row.residual), FormatRough(row.score),
                    RemarkOn(row, suspects)});
  }
  return rows;
}

}  // namespace treesolve
