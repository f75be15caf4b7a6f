#include "common/transport/grpc/child_calls.h"

#include <fmt/core.h>
#include <grpcpp/channel.h>

#include <chrono>
#include <cmath>
#include <utility>

#include "common/transport/grpc/protocol.h"
#include "common/transport/grpc/settings.h"
#include "common/transport/grpc/status.h"

namespace treesolve {
namespace {

// Close is a courtesy: cancelling the streams afterwards frees the solve too.
constexpr std::chrono::milliseconds kCloseTimeout{500};

std::string PathOf(const char* method) { return std::string("/treesolve.v1.Node/") + method; }

void CheckNodeCount(size_t count, size_t subtree_size) {
  if (count == subtree_size) return;
  throw BadInput(fmt::format("it describes {} nodes in a subtree of {}", count, subtree_size));
}

}  // namespace

ChildCalls::ChildCalls(Mailbox& mailbox, const Security& security, JoinedNodes* joined,
                       std::string solve_id, const OpenRequest& request)
    : mailbox_(mailbox),
      security_(security),
      solve_id_(std::move(solve_id)),
      child_(request.tree.at(0)),
      subtree_size_(request.tree.size()),
      watched_(request.settings.watch),
      patience_(request.settings.patience),
      open_request_(Encode(request)),
      outbox_(mailbox) {
  outbox_.set_chunk_bytes(ChunkBytesFor(child_));
  bytes_ = open_request_.Length();
  if (child_.joins) {
    try {
      if (joined == nullptr) {
        throw Blame(child_, ErrorKind::kLost, "it dials out, and none of its ancestors remains");
      }
      JoinedNodes::Way way = joined->Summon(child_, patience_);
      summons_ = std::move(way.summons);
      StartOpen(MakeTunnelChannel(way.fd), {std::move(way.peers), Timer::Seconds(patience_)});
    } catch (const Error& error) {
      Fail(error);
    }
    return;
  }
  security.CheckMayDial(child_);
  const Address address = ParseAddress(child_.address);
  HostLookup::IsNeededFor(address) ? StartLookup() : Dial({address});
}

ChildCalls::~ChildCalls() {
  if (pulse_) pulse_->Stop();
  if (channel_ && !child_.joins) ReleaseWhenConnected(std::move(channel_));
}

void ChildCalls::Disperse(Dispersal& down) {
  if (disperse_ended_) Fail(FromStatus(disperse_call_.status, child_));
  if (failure_) throw Error(*failure_);
  bytes_ += outbox_.Send(down);
  ReadIfDue();
}

void ChildCalls::TakePooling(Pooling& up) {
  std::swap(up, pooling_);
  has_pooling_ = false;
  ReadIfDue();
}

void ChildCalls::Close() {
  closed_ = true;
  outbox_.Disconnect();
  if (!open_ || failure_) return Cancel();
  StartClose();
}

void ChildCalls::StartClose() {
  close_call_.context.set_deadline(std::chrono::system_clock::now() + kCloseTimeout);
  StartUnary(close_call_, "Close", EncodeEmpty(), &ChildCalls::OnClosed);
}

void* ChildCalls::Then(Step step) {
  ++in_flight_;
  return mailbox_.Tag([this, step](bool ok) {
    (this->*step)(ok);
    --in_flight_;
  });
}

void ChildCalls::StartLookup() {
  lookup_.emplace(child_);
  lookup_alarm_.emplace().Set(mailbox_.queue(),
                              std::chrono::system_clock::now() + HostLookup::kPatience,
                              Then(&ChildCalls::OnLookedUp));
  lookup_->WhenDone([this] { lookup_alarm_->Cancel(); });
}

void ChildCalls::Dial(const std::vector<Address>& addresses) {
  const double others =
      static_cast<double>(addresses.size() - 1) * SecondsForEachAddress(patience_);
  StartOpen(MakeLinkChannel(child_, security_, addresses, patience_),
            {addresses, Timer::Seconds(patience_), Timer::Seconds(others)});
}

// It may outlive this object, by as long as its cancelled operations take to return.
void ChildCalls::StartPulse(SilenceWatch::Terms terms) {
  struct PulseCall {
    std::shared_ptr<grpc::Channel> channel;
    grpc::ClientContext context;
    std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  };
  const auto call = std::make_shared<PulseCall>();
  call->channel = channel_;
  call->context.AddMetadata(kSolveIdKey, solve_id_);
  call->context.AddMetadata(kPatienceKey, std::to_string(std::lround(1000 * patience_)));
  call->stream = stub_->PrepareCall(&call->context, PathOf("Pulse"), mailbox_.queue());
  pulse_ = std::make_shared<Pulse>(
      Pulse::Stream{
          .read = [call](grpc::ByteBuffer& beat, void* tag) { call->stream->Read(&beat, tag); },
          .write = [call](const auto& beat, void* tag) { call->stream->Write(beat, tag); },
          .cancel = [call] { call->context.TryCancel(); }},
      patience_);
  pulse_->Watch(std::move(terms), [this] {
    mailbox_.Post([this] {
      Fail(Blame(child_, ErrorKind::kLost, "it stopped answering; it is frozen or cut off"));
    });
  });
  call->stream->StartCall(Reactor::Tag([pulse = pulse_](bool ok) {
    if (ok) pulse->Beat();
  }));
}

void ChildCalls::StartOpen(std::shared_ptr<grpc::Channel> channel, SilenceWatch::Terms terms) {
  channel_ = std::move(channel);
  stub_ = std::make_unique<grpc::GenericStub>(channel_);
  StartPulse(std::move(terms));
  StartUnary(open_call_, "Open", open_request_, &ChildCalls::OnOpened);
  open_request_.Clear();
}

void ChildCalls::StartUnary(Call& call, const char* method, const grpc::ByteBuffer& request,
                            Step step) {
  call.context.AddMetadata(kSolveIdKey, solve_id_);
  call.unary = stub_->PrepareUnaryCall(&call.context, PathOf(method), request, mailbox_.queue());
  call.unary->StartCall();
  call.unary->Finish(&call.received, &call.status, Then(step));
}

void ChildCalls::StartStreams() {
  const auto prepare = [this](Call& call, const char* method) {
    call.context.AddMetadata(kSolveIdKey, solve_id_);
    call.stream = stub_->PrepareCall(&call.context, PathOf(method), mailbox_.queue());
  };
  prepare(disperse_call_, "Disperse");
  disperse_call_.stream->StartCall(Then(&ChildCalls::OnDisperseStarted));

  // Corked, the call starts with its one request, and StartCall has no event of its own.
  pool_call_.context.set_initial_metadata_corked(true);
  prepare(pool_call_, "Pool");
  pool_call_.stream->StartCall(nullptr);
  pool_call_.stream->WriteLast(EncodeEmpty(), {}, Then(&ChildCalls::OnPoolStarted));
}

void ChildCalls::OnLookedUp(bool /*ok*/) {
  if (!lookup_) return;
  try {
    const std::vector<Address> addresses = lookup_->Addresses();
    lookup_.reset();
    Dial(addresses);
  } catch (const std::exception&) {
    Fail(CurrentError());
  }
}

void ChildCalls::OnOpened(bool /*ok*/) {
  if (!open_call_.status.ok()) {
    if (!closed_) Fail(FromFirstStatus(open_call_.status, child_, security_));
    return;
  }
  // The child holds a solve that nobody wants, and would keep it until its lease ends.
  if (closed_) return StartClose();
  // First, because a long reply could take much of the lease to decode.
  StartStreams();
  try {
    bytes_ += open_call_.received.Length();
    reply_ = DecodeOpenReply(open_call_.received);
    CheckNodeCount(reply_.nodes.size(), subtree_size_);
    open_ = true;
  } catch (const std::bad_alloc&) {
    Fail(CurrentError());  // The lack of memory is ours, not the child's.
  } catch (const std::exception&) {
    RejectAnswer(CurrentError());
  }
  open_call_.received.Clear();
}

void ChildCalls::OnDisperseStarted(bool ok) {
  if (ok && !closed_ && !failure_) {
    outbox_.Connect([this](const grpc::ByteBuffer& chunk, void* tag) {
      disperse_call_.stream->Write(chunk, tag);
    });
  }
  OnDisperseRead(ok);
}

void ChildCalls::OnDisperseRead(bool ok) {
  Call& call = disperse_call_;
  if (ok) return call.stream->Read(&call.received, Then(&ChildCalls::OnDisperseRead));
  outbox_.Disconnect();
  call.stream->Finish(&call.status, Then(&ChildCalls::OnDisperseFinished));
}

void ChildCalls::OnDisperseFinished(bool /*ok*/) {
  disperse_ended_ = true;
  // After an OK here, Pool may still bring an answer or a better reason.
  if (!disperse_call_.status.ok()) Fail(FromStatus(disperse_call_.status, child_));
}

void ChildCalls::OnPoolStarted(bool ok) {
  if (!ok) return OnPoolRead(false);
  can_read_ = true;
  ReadIfDue();
}

// gRPC sends a window update for every read that it starts. Started just after a round has been
// written, the update reaches the child with the round, and does not wake it a second time. Between
// rounds, a child's failure shows on the Disperse stream. Only a watched solve reads then too.
void ChildCalls::ReadIfDue() {
  const bool due = assembler_.rounds() < outbox_.rounds() || (watched_ && !has_pooling_);
  if (!can_read_ || !due) return;
  can_read_ = false;
  pool_call_.stream->Read(&pool_call_.received, Then(&ChildCalls::OnPoolRead));
}

void ChildCalls::OnPoolRead(bool ok) {
  Call& call = pool_call_;
  if (!ok) return call.stream->Finish(&call.status, Then(&ChildCalls::OnPoolFinished));
  try {
    if (!closed_ && !failure_) AcceptChunk();
  } catch (const std::bad_alloc&) {
    Fail(CurrentError());
  } catch (const std::exception&) {
    RejectAnswer(CurrentError());
  }
  call.received.Clear();
  can_read_ = true;
  ReadIfDue();
}

void ChildCalls::OnPoolFinished(bool /*ok*/) { Fail(FromStatus(pool_call_.status, child_)); }

void ChildCalls::OnClosed(bool /*ok*/) { Cancel(); }

void ChildCalls::AcceptChunk() {
  bytes_ += pool_call_.received.Length();
  const bool is_whole = assembler_.Add(pool_call_.received, pooling_);
  stale_ = pooling_.is_stale;
  if (!is_whole) return;
  if (assembler_.rounds() > outbox_.rounds()) throw BadInput("it answered a round that none began");
  if (!pooling_.nodes.empty()) CheckNodeCount(pooling_.nodes.size(), subtree_size_);
  has_pooling_ = true;
}

// A child's bad message is no fault in the user's input.
void ChildCalls::RejectAnswer(const Error& error) {
  const ErrorKind kind = error.kind() == ErrorKind::kLimit ? error.kind() : ErrorKind::kFailure;
  Fail(Blame(child_, kind, fmt::format("its answer was refused: {}", error.what())));
}

void ChildCalls::Fail(const Error& error) {
  if (failure_ || closed_) return;
  failure_ = error;
  Cancel();
}

void ChildCalls::Cancel() {
  if (lookup_) {
    lookup_.reset();
    lookup_alarm_->Cancel();
  }
  if (pulse_) pulse_->Stop();
  outbox_.Disconnect();
  for (Call* call : {&open_call_, &disperse_call_, &pool_call_}) call->context.TryCancel();
}

}  // namespace treesolve
