#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace treesolve {

// When a reading arrived, in seconds of a BootClock. One of unknown age is older than any other.
inline constexpr double kUnknownArrival = -std::numeric_limits<double>::infinity();

// By the id of the row.
using Arrivals = std::vector<std::pair<std::string, double>>;

// When each reading arrived that a feed or a push has set. Those of the file are not here.
class ReadingAges {
 public:
  // `is_saved` says that the saved state has this arrival, or is about to.
  void Set(const std::string& id, double arrival, bool is_saved = true);
  void Forget(const std::string& id);

  double ArrivalOf(const std::string& id) const;
  // Whether the saved state, if it were left as it is, would make this reading too young, or too
  // old by `slack` or more.
  bool NeedsSaving(const std::string& id, double arrival, double slack) const;

  std::optional<double> earliest() const;
  std::vector<std::string> ArrivedBy(double time) const;
  Arrivals All() const;

 private:
  using Queue = std::multimap<double, const std::string*>;  // It points to the keys of `entries_`.
  struct Entry {
    Queue::iterator place;
    double saved = kUnknownArrival;
  };

  std::unordered_map<std::string, Entry> entries_;
  Queue queue_;
};

}  // namespace treesolve
