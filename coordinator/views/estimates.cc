#include "coordinator/views/estimates.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "coordinator/views/figures.h"

namespace treesolve {

Choices<UnknownState> ChoicesOf(UnknownState) {
  using enum UnknownState;
  return {{"estimated", kEstimated}, {"undetermined", kUndetermined}, {"at_bound", kAtBound}};
}

std::vector<Estimate> EstimatesOf(const Summary& summary) {
  std::unordered_map<std::string_view, UnknownState> states;
  for (const std::string& name : summary.at_bound) states[name] = UnknownState::kAtBound;
  // An unknown that no reading mentions may lie on a bound too, but that says nothing of its value.
  for (const std::string& name :
       summary.undetermined ? *summary.undetermined : summary.unobserved) {
    states[name] = UnknownState::kUndetermined;
  }

  const std::vector<double>& errors =
      summary.std_errors.empty() ? summary.known_std_errors : summary.std_errors;
  std::vector<Estimate> estimates(summary.x.values.size());
  for (size_t i = 0; i < estimates.size(); ++i) {
    estimates[i].value = summary.x.values[i];
    if (!errors.empty()) estimates[i].std_error = errors.at(i);
    const auto state = states.find(summary.x.names.at(i));
    if (state != states.end()) estimates[i].state = state->second;
  }
  return estimates;
}

std::vector<std::vector<std::string>> UnknownRows(const Summary& summary, size_t most) {
  // A sigma that is estimated from an exact fit is rounding, and so are the errors that follow.
  const bool are_rounding =
      summary.answer == Answer::kExact && summary.sigma_source == SigmaSource::kEstimated;
  const bool shows_errors =
      !summary.std_errors.empty() || (!summary.known_std_errors.empty() && !are_rounding);
  std::vector<std::vector<std::string>> rows{{"unknown", "value", ""}};
  if (shows_errors) rows[0] = {"unknown", "value", "std error", ""};

  const std::vector<Estimate> estimates = EstimatesOf(summary);
  for (size_t i = 0; i < std::min(estimates.size(), most); ++i) {
    const auto& [value, std_error, state] = estimates[i];
    const double error = are_rounding ? NAN : std_error;
    const std::string text = summary.x.values.is_complex() ? FormatValue(value, error)
                                                           : FormatValue(value.real(), error);
    const bool is_loose = state == UnknownState::kUndetermined;
    rows.push_back({summary.x.names[i], is_loose ? '(' + text + ')' : text});
    if (shows_errors) rows.back().push_back(FormatStdError(std_error));
    rows.back().emplace_back(is_loose                          ? "undetermined"
                             : state == UnknownState::kAtBound ? "at a bound"
                                                               : "");
  }
  return rows;
}

}  // namespace treesolve
