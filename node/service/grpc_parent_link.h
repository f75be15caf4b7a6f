#pragma once

#include <memory>
#include <optional>

#include "common/transport/grpc/grpc_dialer.h"
#include "common/transport/grpc/outbox.h"
#include "common/transport/parent_link.h"
#include "node/service/calls.h"
#include "node/service/connections.h"
#include "node/service/node_metrics.h"

namespace treesolve {

// The link to a caller that has dialled this daemon: its Open, Disperse, Pool and Close. The
// solve's thread uses it; other threads reach it only by posting to its mailbox.
class GrpcParentLink : public ParentLink {
 public:
  GrpcParentLink(Reactor& reactor, const Connections& connections, NodeMetrics& metrics,
                 std::shared_ptr<UnaryCall> open);
  // Waits for the last operations, here and on the links below, which must have been destroyed.
  ~GrpcParentLink() override;

  Mailbox& mailbox() { return mailbox_; }
  // Dials the children. It shares the mailbox, so a wait on either side hears from the other.
  GrpcDialer& dialer() { return dialer_; }

  std::string Describe() const override;
  OpenRequest TakeRequest() override;
  void Reply(const OpenReply& reply) override;
  Event Receive(Dispersal& down, const std::function<bool()>& wake) override;
  void Send(Pooling& up) override;
  void SendStaleNotice(Notice notice) override;
  bool is_closed() const override { return close_ && has_replied_; }
  void End(const std::optional<Error>& error) override;

  // What the server has heard from the caller.
  void Attach(const std::shared_ptr<DisperseCall>& call);
  void Attach(const std::shared_ptr<PoolCall>& call);
  void OnCancelled(const Call* call);
  void OnSilence(const std::string& peer);
  void Close(const std::shared_ptr<UnaryCall>& call);

 private:
  enum class Read { kPending, kChunk, kEndOfStream };

  void ReadChunk();
  template <typename Stream>
  bool Admit(const std::shared_ptr<Stream>& call, std::shared_ptr<Stream>& slot);
  template <typename AnyCall>
  void Finish(const std::shared_ptr<AnyCall>& call, const grpc::Status& status);

  const PulseTable& pulses_;
  NodeMetrics& metrics_;
  Mailbox mailbox_;
  std::shared_ptr<UnaryCall> open_;
  std::shared_ptr<DisperseCall> disperse_;
  std::shared_ptr<PoolCall> pool_;
  std::shared_ptr<UnaryCall> close_;
  GrpcDialer dialer_;

  Outbox outbox_;
  Assembler assembler_;
  grpc::ByteBuffer chunk_;
  Read read_ = Read::kPending;

  bool takes_levels_ = false;
  bool has_replied_ = false;             // The reply to Open has been handed to gRPC.
  Deadline lease_end_ = kNoDeadline;     // Set once gRPC has sent that reply.
  std::optional<grpc::Status> outcome_;  // Set by End.
};

}  // namespace treesolve
