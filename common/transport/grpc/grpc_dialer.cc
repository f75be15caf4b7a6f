#include "common/transport/grpc/grpc_dialer.h"

#include <fmt/core.h>
#include <grpcpp/completion_queue.h>

#include <algorithm>
#include <chrono>
#include <random>
#include <utility>

#include "common/transport/grpc/child_calls.h"
#include "common/transport/grpc/dial.h"
#include "common/transport/grpc/settings.h"

namespace treesolve {
namespace {

constexpr std::chrono::milliseconds kInterruptPeriod{20};

// A base class, so that both are made before the dialer and outlive it.
struct OwnReactor {
  Reactor reactor{std::make_unique<grpc::CompletionQueue>()};
  Mailbox mailbox{reactor};
};

class StandaloneDialer : private OwnReactor, public GrpcDialer {
 public:
  explicit StandaloneDialer(Security security)
      : GrpcDialer(mailbox, std::move(security), std::nullopt) {}
};

}  // namespace

std::string RandomId() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

class GrpcDialer::GrpcLink : public Link {
 public:
  GrpcLink(GrpcDialer& dialer, ChildCalls& calls) : dialer_(dialer), calls_(calls) {}
  // The dialer keeps the calls until they end, so all of a node's children close at once.
  ~GrpcLink() override { calls_.Close(); }

  // Only this link's failure is thrown, so that the caller can hear from each child in turn.
  OpenReply Opened() override {
    dialer_.AwaitUnlessGivenUp([this] { return has_answered(); });
    if (calls_.failure()) throw Error(*calls_.failure());
    if (dialer_.make_meter_) meter_ = dialer_.make_meter_(calls_.name());
    MeterNewBytes();
    return calls_.TakeReply();
  }

  bool has_answered() const override { return calls_.is_open() || calls_.failure(); }
  bool is_stale() const override { return calls_.is_stale(); }
  const Notice* notice() const override { return calls_.notice(); }

  void Disperse(const Dispersal& down) override {
    copy_ = down;
    calls_.Disperse(copy_);
  }

  void DisperseConsuming(Dispersal& down) override { calls_.Disperse(down); }

  void Pool(Pooling& up) override {
    const Deadline start = Deadline::clock::now();
    dialer_.Await([this] { return calls_.has_pooling() || calls_.failure(); });
    if (!calls_.has_pooling()) throw Error(*calls_.failure());
    calls_.TakePooling(up);
    dialer_.wait_ += Deadline::clock::now() - start;
    MeterNewBytes();
  }

  uint64_t bytes() const override { return calls_.bytes(); }

 private:
  void MeterNewBytes() {
    if (meter_) meter_(static_cast<double>(bytes() - metered_));
    metered_ = bytes();
  }

  GrpcDialer& dialer_;
  ChildCalls& calls_;
  Dispersal copy_;
  ByteMeter meter_;
  uint64_t metered_ = 0;
};

GrpcDialer::GrpcDialer(Mailbox& mailbox, Security security, std::optional<std::string> solve_id,
                       JoinedNodes* joined)
    : mailbox_(mailbox),
      security_(std::move(security)),
      solve_id_(std::move(solve_id)),
      joined_(joined) {}

GrpcDialer::~GrpcDialer() { AwaitClosed(); }

void GrpcDialer::AwaitClosed() {
  mailbox_.Await([this] { return std::ranges::all_of(children_, &ChildCalls::idle); });
}

std::unique_ptr<Link> GrpcDialer::Open(const OpenRequest& request) {
  mailbox_.Deliver();
  std::erase_if(children_, [](const auto& calls) { return calls->is_closed() && calls->idle(); });
  OpenRequest patient = request;
  patient.settings.patience = patience_.value_or(request.settings.patience);
  children_.push_back(std::make_unique<ChildCalls>(mailbox_, security_, joined_,
                                                   solve_id_ ? *solve_id_ : RandomId(), patient));
  return std::make_unique<GrpcLink>(*this, *children_.back());
}

void GrpcDialer::Checkpoint() {
  mailbox_.Deliver();
  ThrowIfGivenUp();
  if (const Error* error = BrokenLink()) throw Error(*error);
}

void GrpcDialer::InterruptWhen(std::function<bool()> interrupted) {
  interrupted_ = std::move(interrupted);
}

void GrpcDialer::Await(const std::function<bool()>& done) {
  AwaitUnlessGivenUp([&] { return done() || BrokenLink() != nullptr; });
  if (!done()) throw Error(*BrokenLink());
}

void GrpcDialer::GiveUp(const Error& reason) {
  if (!given_up_) given_up_ = reason;
}

void GrpcDialer::AwaitUnlessGivenUp(const std::function<bool()>& done) {
  const auto over = [&] { return given_up_ || done(); };
  do {
    ThrowIfGivenUp();
  } while (!mailbox_.Await(over,
                           interrupted_ ? Deadline::clock::now() + kInterruptPeriod : kNoDeadline));
  if (given_up_) throw Error(*given_up_);
}

void GrpcDialer::ThrowIfGivenUp() const {
  if (given_up_) throw Error(*given_up_);
  if (interrupted_ && interrupted_()) throw Error(ErrorKind::kInterrupted, "interrupted");
}

const Error* GrpcDialer::BrokenLink() const {
  for (const auto& calls : children_) {
    if (calls->failure() && calls->is_open() && !calls->is_closed()) return &*calls->failure();
  }
  return nullptr;
}

std::unique_ptr<Dialer> MakeGrpcDialer(Security security) {
  PrepareGrpc();
  return std::make_unique<StandaloneDialer>(std::move(security));
}

}  // namespace treesolve
