#include "node/store/reading_ages.h"

namespace treesolve {

void ReadingAges::Set(const std::string& id, double arrival, bool is_saved) {
  const auto [entry, is_new] = entries_.try_emplace(id);
  if (!is_new) queue_.erase(entry->second.place);
  entry->second.place = queue_.emplace_hint(queue_.end(), arrival, &entry->first);
  if (is_saved) entry->second.saved = arrival;
}

void ReadingAges::Forget(const std::string& id) {
  const auto entry = entries_.find(id);
  if (entry == entries_.end()) return;
  queue_.erase(entry->second.place);
  entries_.erase(entry);
}

double ReadingAges::ArrivalOf(const std::string& id) const {
  const auto entry = entries_.find(id);
  if (entry == entries_.end()) return kUnknownArrival;
  return entry->second.place->first;
}

bool ReadingAges::NeedsSaving(const std::string& id, double arrival, double slack) const {
  const auto entry = entries_.find(id);
  if (entry == entries_.end()) return true;
  const double saved = entry->second.saved;
  return arrival < saved || (arrival > saved && arrival - saved >= slack);
}

std::optional<double> ReadingAges::earliest() const {
  if (queue_.empty()) return std::nullopt;
  return queue_.begin()->first;
}

std::vector<std::string> ReadingAges::ArrivedBy(double time) const {
  std::vector<std::string> ids;
  for (const auto& [arrival, id] : queue_) {
    if (arrival > time) break;
    ids.push_back(*id);
  }
  return ids;
}

Arrivals ReadingAges::All() const {
  Arrivals all;
  all.reserve(queue_.size());
  for (const auto& [arrival, id] : queue_) all.emplace_back(*id, arrival);
  return all;
}

}  // namespace treesolve
