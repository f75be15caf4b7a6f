#include "coordinator/recovery/known_unknowns.h"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "common/base/error.h"
#include "coordinator/model/names.h"
#include "coordinator/session/listing.h"

namespace treesolve {

void KnownUnknowns::Learn(const Summary& whole) {
  names_ = whole.x.names;
  is_whole_ = true;
}

// Values without names go by the order of the whole system's unknowns. If that was never seen, it
// can be told only where the unknowns are numbers.
std::vector<std::string> KnownUnknowns::NamesOfUnnamed(const NamedVector& x0,
                                                       const System& system) const {
  if (is_whole_ && names_.size() == x0.values.size()) return names_;
  std::vector<std::string> numbers;
  for (size_t i = 1; i <= x0.values.size(); ++i) numbers.push_back(std::to_string(i));
  const Listing listing(system);
  if (NotAmong(listing.names(), numbers).empty()) return numbers;
  if (listing.names().size() > numbers.size()) return {};  // Too short for any order.
  throw Failure(fmt::format(
      "{}: its values have no names, and with nodes missing their order is not known; give the "
      "start as a CSV of unknown,value",
      x0.source));
}

std::optional<NamedVector> KnownUnknowns::Complete(RoundRunner& runner,
                                                   std::optional<NamedVector> x0) {
  if (x0 && x0->names.empty()) x0->names = NamesOfUnnamed(*x0, runner.system());
  runner.Declare(names_);
  if (x0 && !is_whole_) runner.Declare(x0->names);
  for (std::string& name : NotAmong(Listing(runner.system()).names(), names_)) {
    names_.push_back(std::move(name));
  }
  return x0;
}

void KnownUnknowns::Reorder(Summary& summary) const {
  if (summary.x.names == names_) return;
  std::unordered_map<std::string_view, size_t> places;
  for (size_t place = 0; place < names_.size(); ++place) places[names_[place]] = place;
  for (std::vector<double>* values : {&summary.x.values.real, &summary.x.values.imag,
                                      &summary.std_errors, &summary.known_std_errors}) {
    std::vector<double> ordered(values->size());
    for (size_t i = 0; i < values->size(); ++i) {
      ordered[places.at(summary.x.names[i])] = (*values)[i];
    }
    *values = std::move(ordered);
  }
  summary.x.names = names_;
  const auto place_of = [&](const std::string& name) { return places.at(name); };
  std::ranges::sort(summary.unobserved, {}, place_of);
  std::ranges::sort(summary.at_bound, {}, place_of);
  if (!summary.undetermined || !summary.undetermined_groups) return;
  std::ranges::sort(*summary.undetermined, {}, place_of);
  for (UndeterminedGroup& group : *summary.undetermined_groups)
    std::ranges::sort(group.unknowns, {}, place_of);
  std::ranges::sort(*summary.undetermined_groups, {}, [&](const UndeterminedGroup& group) {
    return place_of(group.unknowns.front());
  });
}

}  // namespace treesolve
