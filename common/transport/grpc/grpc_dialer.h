#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/base/error.h"
#include "common/transport/grpc/reactor.h"
#include "common/transport/link.h"
#include "common/transport/tls/security.h"

namespace treesolve {

class ChildCalls;
class JoinedNodes;

// 128 random bits in hexadecimal: hard to guess, as a solve's id and a tunnel's token must be.
std::string RandomId();

// Links to daemons, driven by one thread through one mailbox. Once a link is open, its failure ends
// every wait and checkpoint, so a slow child cannot hide a dead sibling.
class GrpcDialer : public Dialer {
 public:
  // A node passes on its solve's id. Without one, each link starts a solve of its own.
  GrpcDialer(Mailbox& mailbox, Security security, std::optional<std::string> solve_id,
             JoinedNodes* joined = nullptr);
  ~GrpcDialer() override;

  std::unique_ptr<Link> Open(const OpenRequest& request) override;
  void SetPatience(double seconds) override { patience_ = seconds; }
  void Checkpoint() override;
  void InterruptWhen(std::function<bool()> interrupted) override;
  void Await(const std::function<bool()>& done) override;

  // Once every link is destroyed: waits, briefly, for them to finish closing.
  void AwaitClosed();

  // From now on, every wait and checkpoint throws `reason`.
  void GiveUp(const Error& reason);
  bool is_given_up() const { return given_up_.has_value(); }

  // Each child that answers Open gets a meter, which is told of the bytes on its edge.
  using ByteMeter = std::function<void(double bytes)>;
  using MakeMeter = std::function<ByteMeter(const std::string& child)>;
  void MeterBytes(MakeMeter make_meter) { make_meter_ = std::move(make_meter); }
  // The time that its links have spent in Pool since the last call.
  std::chrono::duration<double> TakeWait() { return std::exchange(wait_, {}); }

 private:
  class GrpcLink;

  void AwaitUnlessGivenUp(const std::function<bool()>& done);
  void ThrowIfGivenUp() const;
  const Error* BrokenLink() const;

  Mailbox& mailbox_;
  const Security security_;
  const std::optional<std::string> solve_id_;
  JoinedNodes* const joined_;
  std::optional<double> patience_;
  std::vector<std::unique_ptr<ChildCalls>> children_;
  std::function<bool()> interrupted_;
  std::optional<Error> given_up_;
  MakeMeter make_meter_;
  Deadline::duration wait_{};
};

}  // namespace treesolve
