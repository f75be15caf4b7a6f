#include "node/join/joiner.h"

#include <fmt/core.h>
#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <algorithm>
#include <atomic>
#include <random>
#include <utility>

#include "common/base/logging.h"
#include "common/base/pause.h"
#include "common/base/text.h"
#include "common/rounds/opening.h"
#include "common/transport/grpc/credentials.h"
#include "common/transport/grpc/host_lookup.h"
#include "common/transport/grpc/protocol.h"
#include "common/transport/grpc/settings.h"
#include "common/transport/grpc/status.h"
#include "common/transport/tcp/silence_watch.h"
#include "node/join/splice.h"
#include "node/join/task_group.h"
#include "treesolve/v1/node.grpc.pb.h"

namespace treesolve {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// The pause before the next try is a share of the outage so far, so a short one ends soon, and a
// long one costs little. A refusal will not pass by itself.
constexpr double kPauseInOutage = 1.0 / 8;
constexpr Seconds kShortestPause{0.1};
constexpr Seconds kPauseAfterRefusal{5};
constexpr Seconds kLongestPause{10};
// A connection that ends sooner than this does not end the outage.
constexpr Seconds kLasting{1};

// Returns when the tunnel has ended. `on_silence` hears if that is because the ancestor is silent.
void RunTunnel(v1::Node::Stub& stub, const v1::Summons& summons, const std::vector<Address>& peers,
               const Joiner::Serve& serve, const std::function<void()>& on_silence,
               const std::stop_token& stop) {
  grpc::ClientContext context;
  context.AddMetadata(kTokenKey, summons.token());
  const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
  const double patience = summons.patience() > kLeastPatience ? summons.patience() : kLeastPatience;
  SilenceWatch watch({peers, Seconds(2 * std::min(patience, kMostPatience))}, on_silence);
  const auto stream = stub.Tunnel(&context);
  const SocketPair pair = SocketPair::Open();
  serve(pair.for_grpc);
  const auto read = [&](v1::Segment& segment) {
    if (!stream->Read(&segment)) return false;
    watch.NoteMessage();
    return true;
  };
  Splice(*pair.ours, {.read = read,
                      .write = [&](const v1::Segment& segment) { return stream->Write(segment); },
                      .cancel = [&] { context.TryCancel(); }});
}

bool IsToken(const std::string& text) {
  return text.size() <= kMaxSolveIdBytes &&
         text.find_first_not_of("0123456789abcdef") == std::string::npos;
}

}  // namespace

Joiner::Joiner(std::string name, const Address& ancestor, ServerOptions options, Serve serve)
    : name_(std::move(name)),
      ancestor_{.name = "", .address = ToString(ancestor)},
      options_(std::move(options)),
      serve_(std::move(serve)),
      is_joined_(options_.metrics.AddGauge("treesolve_node_joined", "1 while it is joined to there",
                                           {{"address", ancestor_.address}})),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void Joiner::AwaitFirstTry(Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  tried_.wait_until(lock, deadline, [this] { return has_tried_; });
}

void Joiner::NoteTried() {
  const std::lock_guard lock(mutex_);
  has_tried_ = true;
  tried_.notify_all();
}

void Joiner::Run(const std::stop_token& stop) {
  std::random_device random;
  Clock::time_point outage_began = Clock::now();
  while (!stop.stop_requested()) {
    joined_at_ = Clock::time_point::max();
    Seconds least = kShortestPause;
    try {
      StayJoined(stop);
    } catch (const std::exception&) {
      const Error error = CurrentError();
      if (error.kind() != ErrorKind::kLost) least = kPauseAfterRefusal;
      if (!stop.stop_requested() && std::exchange(trouble_, error.what()) != error.what()) {
        Log(LogLevel::kWarning, fmt::format("cannot stay joined to {}; it keeps trying", trouble_));
      }
    }
    is_joined_.Set(0);
    NoteTried();
    if (Clock::now() - joined_at_ > kLasting) outage_began = Clock::now();
    const Seconds pause =
        std::clamp<Seconds>((Clock::now() - outage_began) * kPauseInOutage, least, kLongestPause);
    // The jitter spreads out the boards that one fault has cut off together.
    const double jitter = std::uniform_real_distribution(0.5, 1.5)(random);
    Pause(std::chrono::ceil<std::chrono::milliseconds>(pause * jitter), stop);
  }
}

void Joiner::StayJoined(const std::stop_token& stop) {
  const std::vector<Address> peers = AddressesToDial(ancestor_, stop);
  const auto stub =
      v1::Node::NewStub(MakeJoinChannel(ancestor_, options_.security, peers, options_.allowed));
  grpc::ClientContext context;
  const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
  std::atomic<bool> is_silent = false;
  const auto on_silence = [&] {
    is_silent = true;
    context.TryCancel();
  };
  v1::JoinRequest request;
  request.set_name(name_);
  const auto call = stub->Join(&context, request);

  TaskGroup tunnels;
  for (v1::Summons summons; call->Read(&summons);) {
    if (summons.token().empty()) {
      joined_at_ = Clock::now();
      trouble_.clear();
      is_joined_.Set(1);
      Log(LogLevel::kInfo, fmt::format("joined {} as {}", ancestor_.address, Quoted(name_)));
      NoteTried();
    } else if (IsToken(summons.token())) {
      tunnels.Start([&, summons](const std::stop_token& end) {
        try {
          RunTunnel(*stub, summons, peers, serve_, on_silence, end);
        } catch (const std::exception& error) {
          Log(LogLevel::kWarning, error.what());
        }
      });
    }
  }
  const grpc::Status status = call->Finish();
  if (is_silent) throw Blame(ancestor_, ErrorKind::kLost, "it fell silent during a solve");
  if (status.error_code() == grpc::UNIMPLEMENTED) {
    throw Blame(ancestor_, ErrorKind::kFailure,
                "it takes no joining nodes; upgrade its daemon, or check the address");
  }
  if (status.error_message().find(kAnotherName) != std::string::npos) {
    throw Blame(ancestor_, ErrorKind::kFailure, "its certificate bears no name that --allow lists");
  }
  throw FromFirstStatus(status, ancestor_, options_.security);
}

}  // namespace treesolve
