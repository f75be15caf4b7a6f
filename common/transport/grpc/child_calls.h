#pragma once

#include <grpcpp/alarm.h>
#include <grpcpp/client_context.h>
#include <grpcpp/generic/generic_stub.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/base/error.h"
#include "common/rounds/opening.h"
#include "common/rounds/round.h"
#include "common/transport/grpc/framing.h"
#include "common/transport/grpc/host_lookup.h"
#include "common/transport/grpc/joined_nodes.h"
#include "common/transport/grpc/outbox.h"
#include "common/transport/grpc/pulse.h"
#include "common/transport/grpc/reactor.h"
#include "common/transport/tls/security.h"

namespace treesolve {

// The calls to one child in one solve. Nothing here waits: the calls advance as the mailbox
// delivers. It must live until it is idle.
class ChildCalls {
 public:
  // Starts Open, after a lookup if the child has a host name. The streams start as soon as it is
  // answered. `joined` is null where no node can join.
  ChildCalls(Mailbox& mailbox, const Security& security, JoinedNodes* joined, std::string solve_id,
             const OpenRequest& request);
  ~ChildCalls();

  const std::string& name() const { return child_.name; }
  bool is_open() const { return open_; }
  OpenReply TakeReply() { return std::move(reply_); }

  // Takes the values of `down`.
  void Disperse(Dispersal& down);
  bool has_pooling() const { return has_pooling_; }
  void TakePooling(Pooling& up);
  bool is_stale() const { return stale_; }
  const Notice* notice() const { return assembler_.notice(); }

  // Ends the solve in the subtree.
  void Close();
  bool is_closed() const { return closed_; }

  // The first thing that went wrong before Close.
  const std::optional<Error>& failure() const { return failure_; }
  uint64_t bytes() const { return bytes_; }
  bool idle() const { return in_flight_ == 0 && !outbox_.is_writing(); }

 private:
  struct Call {
    grpc::ClientContext context;
    std::unique_ptr<grpc::GenericClientAsyncResponseReader> unary;
    std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
    grpc::ByteBuffer received;
    grpc::Status status;
  };
  using Step = void (ChildCalls::*)(bool ok);

  void* Then(Step step);
  void StartLookup();
  void Dial(const std::vector<Address>& addresses);
  void StartOpen(std::shared_ptr<grpc::Channel> channel, SilenceWatch::Terms terms);
  void StartPulse(SilenceWatch::Terms terms);
  void StartUnary(Call& call, const char* method, const grpc::ByteBuffer& request, Step step);
  void StartStreams();
  void StartClose();

  void OnLookedUp(bool ok);
  void OnOpened(bool ok);
  void OnDisperseStarted(bool ok);
  void OnDisperseRead(bool ok);
  void OnDisperseFinished(bool ok);
  void OnPoolStarted(bool ok);
  void OnPoolRead(bool ok);
  void OnPoolFinished(bool ok);
  void OnClosed(bool ok);

  void ReadIfDue();
  void AcceptChunk();
  void RejectAnswer(const Error& error);
  void Fail(const Error& error);
  void Cancel();

  Mailbox& mailbox_;
  const Security& security_;
  const std::string solve_id_;
  const TreeNode child_;
  const size_t subtree_size_;
  const bool watched_;
  const double patience_;
  grpc::ByteBuffer open_request_;
  std::optional<grpc::Alarm> lookup_alarm_;  // Ends the wait for the lookup; cancelled, at once.
  std::optional<HostLookup> lookup_;
  std::shared_ptr<grpc::Channel> channel_;  // Null until Open starts.
  std::unique_ptr<grpc::GenericStub> stub_;
  std::shared_ptr<void> summons_;
  std::shared_ptr<Pulse> pulse_;
  Call open_call_;
  Call disperse_call_;
  Call pool_call_;
  Call close_call_;
  Outbox outbox_;
  Assembler assembler_;
  int in_flight_ = 0;

  OpenReply reply_;
  Pooling pooling_;
  uint64_t bytes_ = 0;
  bool open_ = false;
  bool can_read_ = false;  // Pool is up, with no read in flight.
  bool has_pooling_ = false;
  bool stale_ = false;
  bool disperse_ended_ = false;
  bool closed_ = false;
  std::optional<Error> failure_;
};

}  // namespace treesolve
