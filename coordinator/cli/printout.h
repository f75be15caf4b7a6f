#pragma once

#include <optional>
#include <string>

#include "coordinator/model/summary.h"

namespace treesolve {

// Words each result of `solve` for standard output.
class Printout {
 public:
  Printout(bool is_json, bool is_watch);

  std::string Of(const Summary& summary);

 private:
  bool is_json_;
  bool is_watch_;
  bool is_terminal_;  // Someone is looking on, and wants only what is new.
  std::optional<Summary> last_;
};

}  // namespace treesolve
