#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/base/address.h"
#include "coordinator/cli/command.h"
#include "coordinator/outlets/board.h"
#include "coordinator/outlets/outlet.h"

namespace treesolve {

// The arguments of the live page.
class WebArguments {
 public:
  std::vector<Argument> Arguments();

  // Throws bad input for arguments that do not go together.
  void Check() const;
  bool is_wanted() const { return address_.has_value(); }
  // The board must outlive the outlet.
  std::unique_ptr<Outlet> Start(const Board& board) const;

 private:
  std::optional<Address> address_;
  bool is_public_ = false;
};

}  // namespace treesolve
