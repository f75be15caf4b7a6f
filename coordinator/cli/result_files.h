#pragma once

#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

#include "common/model/tree.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/destination.h"
#include "coordinator/cli/solve_arguments.h"
#include "coordinator/model/round_event.h"
#include "coordinator/model/summary.h"

namespace treesolve {

// The arguments that name files for a solve's results.
class ResultFiles {
 public:
  // Some options of the solve name files too. `solve` must outlive this.
  explicit ResultFiles(const SolveArguments& solve) : solve_(solve) {}

  std::vector<Argument> Arguments();
  // Those whose files show each round, which a server does not keep.
  std::vector<Argument> RoundArguments();

  // Refuses, before any work is done, a file that cannot be written or that is one of the inputs.
  // The solution alone may replace the start vector, which is how a solve is continued.
  void Check(std::vector<std::filesystem::path> inputs) const;

  bool are_wanted() const;
  bool needs_rounds() const { return !history_.empty() || !report_.empty(); }

  // Returns warnings about what it wrote.
  std::vector<std::string> Write(Delivery& delivery, std::string_view network_name,
                                 const Tree& tree, const Summary& summary,
                                 std::span<const RoundEvent> rounds) const;

 private:
  const SolveArguments& solve_;
  std::filesystem::path out_;
  std::filesystem::path history_;
  std::filesystem::path report_;
};

}  // namespace treesolve
