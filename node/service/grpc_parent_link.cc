#include "node/service/grpc_parent_link.h"

#include <fmt/core.h>

#include <chrono>
#include <utility>

#include "common/daemon/allow_list.h"
#include "common/transport/grpc/protocol.h"
#include "common/transport/grpc/settings.h"
#include "common/transport/grpc/status.h"
#include "node/service/pulse_table.h"

namespace treesolve {
namespace {

// How long a caller that has stopped reading can hold up the end of a solve.
constexpr std::chrono::seconds kEndTimeout{1};

}  // namespace

GrpcParentLink::GrpcParentLink(Reactor& reactor, const Connections& connections,
                               NodeMetrics& metrics, std::shared_ptr<UnaryCall> open)
    : pulses_(connections.pulses),
      metrics_(metrics),
      mailbox_(reactor),
      open_(std::move(open)),
      dialer_(mailbox_, connections.security, open_->solve_id, &connections.joined),
      outbox_(mailbox_) {}

GrpcParentLink::~GrpcParentLink() {
  // Close is answered last, so that its caller may then stop every daemon of the subtree.
  dialer_.AwaitClosed();
  if (close_) Finish(close_, grpc::Status::OK);
  const auto idle = [this] { return mailbox_.idle(); };
  if (mailbox_.Await(idle, Deadline::clock::now() + kEndTimeout)) return;
  open_->context.TryCancel();
  if (disperse_) disperse_->context.TryCancel();
  if (pool_) pool_->context.TryCancel();
  mailbox_.Await(idle);
}

std::string GrpcParentLink::Describe() const {
  return fmt::format(
      "solve {} opened by {}", open_->solve_id,
      PeerAddress(open_->context) ? open_->context.peer() : "an ancestor that it has joined");
}

OpenRequest GrpcParentLink::TakeRequest() {
  metrics_.bytes_from_parent.Add(static_cast<double>(open_->request.Length()));
  OpenRequest request = DecodeOpenRequest(open_->request);
  open_->request.Clear();
  takes_levels_ = request.takes_levels;
  outbox_.set_chunk_bytes(ChunkBytesFor(request.tree[0]));
  return request;
}

// A child's failure does not end these waits, because only the streams can report it.
void GrpcParentLink::Reply(const OpenReply& reply) {
  const grpc::ByteBuffer bytes = Encode(reply, takes_levels_);
  metrics_.bytes_to_parent.Add(static_cast<double>(bytes.Length()));
  // The lease starts once the reply has left, which on a slow link can take a while.
  const auto start_lease = [this](bool) { lease_end_ = Deadline::clock::now() + kLease; };
  open_->stream.Finish(bytes, grpc::Status::OK, mailbox_.Tag(start_lease));
  has_replied_ = true;
  mailbox_.Await([this] { return dialer_.is_given_up() || lease_end_ != kNoDeadline; });
  const auto attached = [this] { return dialer_.is_given_up() || (disperse_ && pool_); };
  // The reply may still be in the link's queue, and a pulse shows that the caller awaits it.
  do {
    if (mailbox_.Await(attached, lease_end_)) return;
    lease_end_ += kEndTimeout;
  } while (pulses_.Has(open_->solve_id));
  throw Error(
      ErrorKind::kLost,
      fmt::format("Disperse and Pool did not both start within {} seconds", kLease.count()));
}

ParentLink::Event GrpcParentLink::Receive(Dispersal& down, const std::function<bool()>& wake) {
  while (true) {
    dialer_.Await([&] { return read_ != Read::kPending || wake(); });
    if (read_ == Read::kPending) return Event::kWoken;
    if (read_ == Read::kEndOfStream) {
      if (!assembler_.is_midway()) return Event::kFinished;
      throw BadInput("the Disperse stream ended in the middle of a message");
    }
    metrics_.bytes_from_parent.Add(static_cast<double>(chunk_.Length()));
    if (assembler_.Add(chunk_, down)) return Event::kRound;
    ReadChunk();
  }
}

void GrpcParentLink::Send(Pooling& up) {
  metrics_.bytes_to_parent.Add(static_cast<double>(outbox_.Send(up)));
  // After the write, so that the read's window update does not wake the caller a second time.
  ReadChunk();
  // A caller that sends rounds and reads no answers must not make them pile up here.
  dialer_.Await([this] { return !outbox_.is_writing(); });
}

void GrpcParentLink::SendStaleNotice(Notice notice) {
  metrics_.bytes_to_parent.Add(static_cast<double>(outbox_.Send(notice)));
}

void GrpcParentLink::End(const std::optional<Error>& error) {
  outcome_ = error ? ToStatus(*error) : grpc::Status::OK;
  outbox_.Disconnect();
  if (!has_replied_) Finish(open_, *outcome_);
  if (disperse_) Finish(disperse_, *outcome_);
  if (!pool_) return;
  const auto is_free = [this] { return !outbox_.is_writing(); };
  if (mailbox_.Await(is_free, Deadline::clock::now() + kEndTimeout)) {
    Finish(pool_, *outcome_);
  } else {
    pool_->context.TryCancel();
  }
}

void GrpcParentLink::Attach(const std::shared_ptr<DisperseCall>& call) {
  if (Admit(call, disperse_)) ReadChunk();
}

void GrpcParentLink::Attach(const std::shared_ptr<PoolCall>& call) {
  if (!Admit(call, pool_)) return;
  outbox_.Connect(
      [this](const grpc::ByteBuffer& chunk, void* tag) { pool_->stream.Write(chunk, tag); });
}

void GrpcParentLink::OnCancelled(const Call* call) {
  if (call != open_.get() && call != disperse_.get() && call != pool_.get()) return;
  dialer_.GiveUp({ErrorKind::kInterrupted, "the caller gave up or vanished"});
}

void GrpcParentLink::OnSilence(const std::string& peer) {
  if (peer == open_->context.peer()) OnCancelled(open_.get());
}

void GrpcParentLink::Close(const std::shared_ptr<UnaryCall>& call) {
  if (close_ || outcome_) return Finish(call, grpc::Status::OK);
  close_ = call;
  dialer_.GiveUp({ErrorKind::kInterrupted, "the solve was closed"});
}

void GrpcParentLink::ReadChunk() {
  read_ = Read::kPending;
  const auto on_read = [this](bool ok) { read_ = ok ? Read::kChunk : Read::kEndOfStream; };
  disperse_->stream.Read(&chunk_, mailbox_.Tag(on_read));
}

template <typename Stream>
bool GrpcParentLink::Admit(const std::shared_ptr<Stream>& call, std::shared_ptr<Stream>& slot) {
  if (slot) {
    Finish(call, ToStatus(BadInput("the solve already has this stream")));
  } else if (outcome_) {
    Finish(call, *outcome_);
  } else {
    slot = call;
    return true;
  }
  return false;
}

template <typename AnyCall>
void GrpcParentLink::Finish(const std::shared_ptr<AnyCall>& call, const grpc::Status& status) {
  call->End(status, mailbox_.Tag([call](bool) {}));
}

}  // namespace treesolve
