#include "common/transport/grpc/settings.h"

#include <absl/synchronization/mutex.h>
#include <grpc/grpc.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/create_channel_posix.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/version_info.h>

#include <algorithm>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "common/base/timer.h"
#include "common/transport/grpc/credentials.h"
#include "common/transport/grpc/host_lookup.h"
#include "common/transport/grpc/library_logs.h"
#include "common/transport/grpc/protocol.h"

namespace treesolve {
namespace {

struct Setting {
  const char* name;
  int value;
};
using Settings = std::vector<Setting>;

constexpr int kMiB = 1 << 20;

int Milliseconds(double seconds) { return static_cast<int>(1000 * seconds); }

Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// After `quiet` seconds without a byte, an end sends a ping. It hangs up if the answer takes longer
// than `timeout`, whatever else arrives meanwhile, or if TCP cannot deliver for that long.
Settings Keepalive(double quiet, double timeout) {
  return {{GRPC_ARG_KEEPALIVE_TIME_MS, Milliseconds(quiet)},
          {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, Milliseconds(timeout)}};
}

// Newer releases also time the pings that size the window. Those are sent in the midst of data, and
// so wait longest on a slow link. No public header names the setting.
constexpr const char* kPingTimeoutMs = "grpc.http2.ping_timeout_ms";

// Where pings alone tell of a silent peer. The default window, of 64 kB, keeps data from queueing
// in front of them.
Settings StrictKeepalive(double quiet, double timeout) {
  Settings settings = Keepalive(quiet, timeout) + Settings{{kPingTimeoutMs, Milliseconds(timeout)}};
#if GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 59
  settings.push_back({GRPC_ARG_HTTP2_BDP_PROBE, 0});
#endif
  return settings;
}

// Where a SilenceWatch does that, and pings only clear away what it does not see.
Settings LenientKeepalive(double quiet, double timeout) {
  constexpr double kLongestQueue = 600;
  return Keepalive(quiet, timeout) +
         Settings{{kPingTimeoutMs, Milliseconds(std::max(timeout, kLongestQueue))}};
}

Settings BothEnds() {
  return {
      // A node may compute for minutes, with nothing but pings on its streams.
      {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0},
      // An error's trailer lists the nodes at fault.
      {GRPC_ARG_MAX_METADATA_SIZE, kMiB},
      {GRPC_ARG_ENABLE_CHANNELZ, 0},
      // gRPC would inflate a message in full before it checked the size.
      {GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0},
  };
}

Settings AnyChannel() {
  return BothEnds() + Settings{
                          {GRPC_ARG_DNS_ARES_QUERY_TIMEOUT_MS, 5000},
                          // A shared connection would bring an earlier solve's back-off and stale
                          // addresses with it.
                          {GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1},
                          {GRPC_ARG_ENABLE_HTTP_PROXY, 0},
                          {GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1},
                          // A broken stream ends its solve, so keeping messages for a replay would
                          // be wasted work.
                          {GRPC_ARG_ENABLE_RETRIES, 0},
                          // Open's reply names every unknown of a subtree.
                          {GRPC_ARG_MAX_RECEIVE_MESSAGE_LENGTH, 1024 * kMiB},
                      };
}

// A try at one address gets the longer of these two. The second also keeps a channel that has
// failed from starting another try just before it goes.
Settings ConnectWithin(double seconds) {
  return {{GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, Milliseconds(seconds)},
          {GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, Milliseconds(seconds)}};
}

// gRPC 1.51 never closes a connection whose channel goes while it awaits the node's first frame,
// and a connect that times out is at once followed by another. So a ping ends that wait, well
// before the next try is due. With TLS a silent node stalls the handshake instead, which ends
// cleanly.
Settings ConnectUntilPingFails(double ping_timeout) {
  return {{GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
          {GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, Milliseconds(4 * ping_timeout)}};
}

// Short enough for the NATs of mobile networks. The parent waits longer, so that only one end
// pings.
constexpr double kQuietOfJoiner = 20;
constexpr double kQuietOfNode = 30;
constexpr double kPingTimeoutOfNode = 90;

Settings AnyServer() {
  return BothEnds() +
         Settings{
             // Otherwise a second daemon could share the port, and take every other call.
             {GRPC_ARG_ALLOW_REUSEPORT, 0},
             // Room for the calls of all the solves that a daemon takes.
             {GRPC_ARG_MAX_CONCURRENT_STREAMS, 1024},
             // Never hang up on a caller for its pings.
             {GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10},
             {GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0},
             {GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
             // Once a caller's first frame has missed this time, gRPC 1.51 holds its socket until
             // the keepalive ends, even if it hangs up. So the keepalive comes first.
             {GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS,
              Milliseconds(kQuietOfNode + kPingTimeoutOfNode + 30)},
         };
}

// One name, or any number of IP addresses, which gRPC tries in turn.
std::string Target(const std::vector<Address>& addresses) {
  const bool ipv6 = std::ranges::any_of(addresses, IsIpv6);
  const bool ipv4 = IsIpAddress(addresses.at(0));
  // Without a scheme, a host named `unix` would be taken for one.
  std::string target = ipv6 ? "ipv6:" : ipv4 ? "ipv4:" : "dns:///";
  for (Address address : addresses) {
    // A list holds one family. gRPC dials a mapped address by IPv4 where IPv6 is off.
    if (ipv6 && !IsIpv6(address)) address.host.insert(0, "::ffff:");
    const size_t zone = address.host.find('%');
    if (zone != std::string::npos) address.host.insert(zone + 1, "25");
    target += ToString(address) + ',';
  }
  target.pop_back();
  return target;
}

grpc::ChannelArguments ArgumentsOf(const Settings& settings) {
  grpc::ChannelArguments arguments;
  for (const auto& [name, value] : AnyChannel() + settings) arguments.SetInt(name, value);
  return arguments;
}

std::shared_ptr<grpc::Channel> Dial(const TreeNode& node, const Security& security,
                                    const std::vector<Address>& addresses,
                                    std::vector<std::string> names, const Settings& settings) {
  security.CheckMayDial(node);
  grpc::ChannelArguments arguments = ArgumentsOf(settings);
  // A proxy on the way may route by the name that was dialled.
  if (const Address dialled = ParseAddress(node.address); HostLookup::IsNeededFor(dialled)) {
    arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY, ToString(dialled));
  }
  return grpc::CreateCustomChannel(Target(addresses), CredentialsToDial(security, std::move(names)),
                                   arguments);
}

}  // namespace

void PrepareGrpc() {
  static std::once_flag once;
  std::call_once(once, [] {
    // Debian builds Abseil with this on, and it walks a graph at every lock.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
    CaptureLibraryLogs();
    // Never undone: gRPC shuts down on a detached thread, which would race with exit.
    grpc_init();
  });
}

std::shared_ptr<grpc::Channel> MakeChannel(const TreeNode& node, const Security& security) {
  constexpr double kPingTimeout = 4;
  security.CheckMayDial(node);  // A refusal need not wait for the lookup.
  return Dial(
      node, security, AddressesToDial(node), {node.name},
      StrictKeepalive(1, kPingTimeout) +
          (security.tls ? ConnectWithin(kPingTimeout) : ConnectUntilPingFails(kPingTimeout)));
}

double SecondsForEachAddress(double patience) { return 1.6 * patience; }

std::shared_ptr<grpc::Channel> MakeLinkChannel(const TreeNode& node, const Security& security,
                                               const std::vector<Address>& addresses,
                                               double patience) {
  // A node without Pulse is heard only when it answers a ping.
  const double quiet = 0.4 * patience;
  const double timeout = std::max(60.0, 4 * patience);
  const Settings connect = addresses.size() > 1 ? ConnectWithin(SecondsForEachAddress(patience))
                           : security.tls       ? ConnectWithin(timeout / 2)
                                                : ConnectUntilPingFails(timeout);
  return Dial(node, security, addresses, {node.name}, LenientKeepalive(quiet, timeout) + connect);
}

std::shared_ptr<grpc::Channel> MakeTunnelChannel(int fd) {
  return grpc::CreateCustomInsecureChannelFromFd(
      "tunnel", fd, ArgumentsOf(LenientKeepalive(kQuietOfNode, kPingTimeoutOfNode)));
}

std::shared_ptr<grpc::Channel> MakeJoinChannel(const TreeNode& parent, const Security& security,
                                               const std::vector<Address>& addresses,
                                               const std::vector<std::string>& allowed) {
  constexpr double kPingTimeout = 20;
  const bool may_time_out = security.tls || addresses.size() > 1;
  return Dial(parent, security, addresses, allowed,
              LenientKeepalive(kQuietOfJoiner, kPingTimeout) +
                  (may_time_out ? ConnectWithin(10) : ConnectUntilPingFails(kPingTimeout)));
}

void ReleaseWhenConnected(std::shared_ptr<grpc::Channel> channel) {
  static constexpr Timer::Seconds kPeriod{0.25};
  const auto wait = [channel = std::move(channel)]() -> std::optional<Timer::Seconds> {
    if (channel->GetState(/*try_to_connect=*/false) != GRPC_CHANNEL_CONNECTING) return {};
    return kPeriod;
  };
  if (wait()) Timer::Detached(kPeriod, wait);
}

// Daemons of the first release time their pings, which wait behind the data queued before them. But
// the receiver sends a window update for each chunk, and while those keep coming no ping is sent.
size_t ChunkBytesFor(const TreeNode& node) {
  return !node.joins && IsLoopback(ParseAddress(node.address)) ? kMaxChunkBytes : size_t{16} << 10;
}

void ConfigureServer(grpc::ServerBuilder& builder, Callers callers) {
  // A silent caller only holds memory, so it gets more patience than a silent child.
  const Settings keepalive = callers == Callers::kNodes
                                 ? LenientKeepalive(kQuietOfNode, kPingTimeoutOfNode)
                                 : StrictKeepalive(2, 8);
  for (const auto& [name, value] : AnyServer() + keepalive) builder.AddChannelArgument(name, value);
  for (const auto kind : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP}) {
    builder.SetCompressionAlgorithmSupportStatus(kind, false);
  }
  builder.SetMaxReceiveMessageSize(kMaxRequestBytes);
}

}  // namespace treesolve
