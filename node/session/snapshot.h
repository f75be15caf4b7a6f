#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/model/equations.h"
#include "common/rounds/opening.h"
#include "node/store/edit/equations_handle.h"

namespace treesolve {

// Gives a node's equations as they are now.
using LatestEquations = std::function<EquationsHandle()>;

// A node's equations as one solve sees them: those of one revision, less any excluded rows.
class Snapshot {
 public:
  Snapshot(LatestEquations latest, const OpenRequest& request);

  const Equations& equations() const { return *view_.equations; }
  // See NodeInfo::excluded.
  const std::vector<int32_t>& excluded() const { return view_.excluded; }

  bool is_stale() const;

  enum class Refreshed { kSame, kReadings, kSigmas, kReshaped };
  // Takes up the latest equations if only their readings differ or, where that is allowed, their
  // sigmas.
  Refreshed Refresh(bool takes_sigmas);

 private:
  struct View {
    std::shared_ptr<const Equations> equations;
    std::vector<int32_t> excluded;
    EquationsHandle::Flag is_outdated;
  };
  View Take() const;
  bool IsRevisionInView(const Equations& latest) const;

  LatestEquations latest_;
  std::string node_;
  std::vector<ExcludedRow> to_exclude_;
  View view_;
};

}  // namespace treesolve
