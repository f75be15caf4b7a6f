#pragma once

#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "coordinator/cli/result_files.h"
#include "coordinator/outlets/board.h"
#include "coordinator/outlets/outlet.h"

namespace treesolve {

// Keeps the files of `serve` at a board's latest result. It logs a file that it cannot write, and
// tries again with the next result.
class FileOutlet : public Outlet {
 public:
  // `files` and the board must outlive it.
  FileOutlet(const ResultFiles& files, std::string network_name, const Board& board);

 private:
  void Write(const LiveState& state);

  const ResultFiles& files_;
  const std::string network_name_;
  std::shared_ptr<const Summary> written_;
  std::vector<std::string> warnings_;  // About that result's files.
  std::jthread thread_;                // Last, since it uses the rest.
};

}  // namespace treesolve
