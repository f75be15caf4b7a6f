#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "common/rounds/notice.h"
#include "common/rounds/opening.h"
#include "common/rounds/round.h"

namespace treesolve {

// A subtree as its parent sees it during one solve; the coordinator sees the root the same way.
// Each step is split in two, so that one thread can keep many children at work. Destroying the link
// ends the solve in the subtree. Any call may throw an Error that names the nodes at fault.
class Link {
 public:
  virtual ~Link() = default;

  // Waits for the answer to Dialer::Open. Called once, before any round.
  virtual OpenReply Opened() = 0;
  // Whether Opened would return or throw at once.
  virtual bool has_answered() const { return true; }

  // In a watched solve: whether some node of the subtree has said that it has newer equations.
  virtual bool is_stale() const { return false; }
  // The notice that said so, if it is not bare and no answer has come since. Otherwise null.
  virtual const Notice* notice() const { return nullptr; }

  // Starts a round, without waiting for it.
  virtual void Disperse(const Dispersal& down) = 0;
  // The same, for a caller that has finished with the values: it saves copying them.
  virtual void DisperseConsuming(Dispersal& down) { Disperse(down); }
  // Waits for the round's result. It overwrites `up`, whose storage it may reuse.
  virtual void Pool(Pooling& up) = 0;

  // The size of the messages on this edge so far, both ways.
  virtual uint64_t bytes() const = 0;
};

// Makes the links of one solve. It outlives them, and one thread uses it and them.
class Dialer {
 public:
  virtual ~Dialer() = default;

  // Starts to open a solve at the root of the request's tree, without waiting.
  virtual std::unique_ptr<Link> Open(const OpenRequest& request) = 0;

  // For the links that it opens from now on, in place of their requests' own.
  virtual void SetPatience(double /*seconds*/) {}

  // Throws if the solve has been given up. Long computations call it often; it is cheap.
  virtual void Checkpoint() = 0;

  // Waits, between rounds, until `done` holds. It is tried whenever a link has news, and as often
  // as `interrupted` is. Throws as Checkpoint does.
  virtual void Await(const std::function<bool()>& done) = 0;

  // While `interrupted` returns true, Checkpoint and any wait throw ErrorKind::kInterrupted, within
  // some tens of milliseconds. A wait that was cut short may be called again. Empty means never.
  virtual void InterruptWhen(std::function<bool()> interrupted) = 0;
};

}  // namespace treesolve
