#pragma once

#include "common/transport/link.h"
#include "coordinator/views/progress_line.h"

namespace treesolve {

// Passes everything on to another dialer, and keeps the progress line moving during a long wait for
// the nodes. That takes no thread: it draws whenever the wait asks whether it is interrupted.
class ProgressDialer : public Dialer {
 public:
  ProgressDialer(Dialer& dialer, ProgressLine& progress) : dialer_(dialer), progress_(progress) {}
  ~ProgressDialer() override { dialer_.InterruptWhen({}); }

  std::unique_ptr<Link> Open(const OpenRequest& request) override;
  void SetPatience(double seconds) override { dialer_.SetPatience(seconds); }
  void Checkpoint() override { dialer_.Checkpoint(); }
  void Await(const std::function<bool()>& done) override { dialer_.Await(done); }
  void InterruptWhen(std::function<bool()> interrupted) override;

 private:
  Dialer& dialer_;
  ProgressLine& progress_;
};

}  // namespace treesolve
