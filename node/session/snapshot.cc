#include "node/session/snapshot.h"

#include <unordered_set>
#include <utility>

#include "common/model/row_ids.h"
#include "node/store/edit/apply_changes.h"
#include "node/store/edit/fingerprint.h"

namespace treesolve {

Snapshot::Snapshot(LatestEquations latest, const OpenRequest& request)
    : latest_(std::move(latest)),
      node_(request.tree.at(0).name),
      to_exclude_(request.settings.excluded),
      view_(request.settings.liveness_probe ? View{std::make_shared<Equations>(), {}, {}}
                                            : Take()) {}

bool Snapshot::is_stale() const {
  return view_.is_outdated ? view_.is_outdated->load() : !IsRevisionInView(*latest_());
}

bool Snapshot::IsRevisionInView(const Equations& latest) const {
  return latest.revision == equations().revision && latest.notes == equations().notes;
}

Snapshot::Refreshed Snapshot::Refresh(bool takes_sigmas) {
  if (!is_stale()) return Refreshed::kSame;
  View latest = Take();
  if (IsRevisionInView(*latest.equations)) {  // The notes have changed, and changed back.
    view_.is_outdated = std::move(latest.is_outdated);
    return Refreshed::kSame;
  }
  if (latest.excluded != view_.excluded || latest.equations->notes != equations().notes)
    return Refreshed::kReshaped;
  const bool has_same_sigmas = DifferOnlyInReadings(*latest.equations, equations());
  if (!has_same_sigmas &&
      !(takes_sigmas && DifferOnlyInReadingsAndSigmas(*latest.equations, equations()))) {
    return Refreshed::kReshaped;
  }
  view_ = std::move(latest);
  return has_same_sigmas ? Refreshed::kReadings : Refreshed::kSigmas;
}

Snapshot::View Snapshot::Take() const {
  const EquationsHandle latest = latest_();
  View view{latest, {}, latest.is_outdated()};
  if (to_exclude_.empty()) return view;
  const Equations& all = *view.equations;
  std::unordered_set<std::string> ids;
  for (std::string& id : AllRowIds(all)) ids.insert(std::move(id));

  std::unordered_set<std::string> removed;
  for (int32_t k = 0; k < std::ssize(to_exclude_); ++k) {
    const ExcludedRow& row = to_exclude_[k];
    if ((!row.node.empty() && row.node != node_) || !ids.contains(row.id)) continue;
    view.excluded.push_back(k);
    removed.insert(row.id);
  }
  if (removed.empty()) return view;
  const RowChanges removal{.unknowns = {}, .rows = {}, .removed = {removed.begin(), removed.end()}};
  view.equations = std::make_shared<Equations>(ApplyChanges(all, removal).equations);
  return view;
}

}  // namespace treesolve
