#include "common/transport/grpc/settings.h"

#include <absl/synchronization/mutex.h>
#include <grpc/grpc.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/version_info.h>

#include <algorithm>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "common/base/error.h"
#include "common/transport/grpc/host_lookup.h"
#include "common/transport/grpc/library_logs.h"
#include "common/transport/grpc/protocol.h"
#include "common/transport/tls/certificate.h"

namespace treesolve {
namespace {

// Both kinds of credentials below throw where plaintext would leave the machine unasked.

namespace tls = grpc::experimental;

// Runs after OpenSSL has verified the chain, in place of the check of the host name.
class NameVerifier : public tls::ExternalCertificateVerifier {
 public:
  explicit NameVerifier(std::string name) : name_(std::move(name)) {}

  bool Verify(tls::TlsCustomVerificationCheckRequest* request,
              std::function<void(grpc::Status)> /*later*/, grpc::Status* verdict) override {
    const grpc::string_ref pem = request->peer_cert();
    const bool named = Vouches(NamesIn({pem.data(), pem.size()}), name_);
    *verdict = named ? grpc::Status::OK
                     : grpc::Status(grpc::UNAUTHENTICATED, "the certificate is another node's");
    return true;
  }

  void Cancel(tls::TlsCustomVerificationCheckRequest* /*request*/) override {}

 private:
  const std::string name_;
};

void SetCertificates(const Security& security, tls::TlsChannelCredentialsOptions& options) {
  const Credentials own = *security.tls->Current();
#if GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 83
  const auto provider = std::make_shared<tls::InMemoryCertificateProvider>();
  absl::Status status = provider->UpdateRoot(own.authorities);
  status.Update(provider->UpdateIdentityKeyCertPair(
      std::vector<tls::IdentityKeyOrSignerCertPair>{{own.key, own.chain}}));
  if (!status.ok()) throw Failure("gRPC refused the certificates: " + status.ToString());
  options.set_root_certificate_provider(provider);
  options.set_identity_certificate_provider(provider);
#else
  options.set_certificate_provider(std::make_shared<tls::StaticDataCertificateProvider>(
      own.authorities, std::vector<tls::IdentityKeyCertPair>{{own.key, own.chain}}));
  options.watch_root_certs();
  options.watch_identity_key_cert_pairs();
#endif
}

// Under TLS, the certificate must bear the node's name, whatever address is dialled.
std::shared_ptr<grpc::ChannelCredentials> CredentialsToDial(const TreeNode& node,
                                                            const Security& security) {
  security.CheckMayDial(node);
  if (!security.tls) return grpc::InsecureChannelCredentials();
  tls::TlsChannelCredentialsOptions options;
  SetCertificates(security, options);
  options.set_verify_server_certs(true);
  options.set_certificate_verifier(NameVerifier::Create<NameVerifier>(node.name));
  options.set_check_call_host(false);
  return tls::TlsCredentials(options);
}

// Under TLS, a caller without a valid certificate gets no further than the handshake.
std::shared_ptr<grpc::ServerCredentials> CredentialsToListen(const Address& address,
                                                             const Security& security) {
  security.CheckMayListen(address);
  if (!security.tls) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = security.tls->Current()->authorities;
  options.pem_key_cert_pairs.push_back(
      {security.tls->Current()->key, security.tls->Current()->chain});
  return grpc::SslServerCredentials(options);
}

struct Setting {
  const char* name;
  int value;
};

constexpr int kMiB = 1 << 20;

// Newer releases ignore the keepalive timeout, and wait this long for a ping: a minute by default.
// They read the setting, but no public header names it.
constexpr const char* kPingTimeoutMs = "grpc.http2.ping_timeout_ms";
constexpr int kPatienceWithNodeMs = 1500;
constexpr int kPatienceWithCallerMs = 8000;

constexpr Setting kBothEnds[] = {
    // A node may compute for minutes, with nothing but pings on its streams.
    {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0},
    // An error's trailer lists the nodes at fault.
    {GRPC_ARG_MAX_METADATA_SIZE, kMiB},
    {GRPC_ARG_ENABLE_CHANNELZ, 0},
    // gRPC would inflate a message in full before it checked the size.
    {GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0},
#if GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 59
    // The ping timeout also binds the pings that size the window, which are sent in the midst of
    // data, and so wait longest on a slow link. The default window, of 64 kB, needs none, and a
    // wider one would let data queue in front of the other pings.
    {GRPC_ARG_HTTP2_BDP_PROBE, 0},
#endif
};

constexpr Setting kChannel[] = {
    // A silent node is noticed within the sum of these two.
    {GRPC_ARG_KEEPALIVE_TIME_MS, 1000},
    {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kPatienceWithNodeMs},
    {kPingTimeoutMs, kPatienceWithNodeMs},
    // Despite its name, this is the connect timeout.
    {GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 2000},
    {GRPC_ARG_DNS_ARES_QUERY_TIMEOUT_MS, 5000},
    // A shared connection would bring an earlier solve's back-off and stale addresses with it.
    {GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1},
    {GRPC_ARG_ENABLE_HTTP_PROXY, 0},
    {GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1},
    // A broken stream ends its solve, so keeping messages for a replay would be wasted work.
    {GRPC_ARG_ENABLE_RETRIES, 0},
    // Open's reply names every unknown of a subtree.
    {GRPC_ARG_MAX_RECEIVE_MESSAGE_LENGTH, 1024 * kMiB},
};

// gRPC 1.51 never closes a connection whose channel goes while it awaits the node's first frame,
// and a connect that times out is at once followed by another. So a ping ends that wait, well
// before the next try is due. With TLS a silent node stalls the handshake instead, which ends
// cleanly.
constexpr Setting kPlaintextChannel[] = {
    {GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
    {GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 6000},
};

constexpr Setting kServer[] = {
    // Otherwise a second daemon could share the port, and take every other call.
    {GRPC_ARG_ALLOW_REUSEPORT, 0},
    // Room for the calls of all the solves that a daemon takes.
    {GRPC_ARG_MAX_CONCURRENT_STREAMS, 1024},
    // Never hang up on a caller for its pings.
    {GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 100},
    {GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0},
    // A silent caller only holds memory, so it gets more patience than a silent child.
    {GRPC_ARG_KEEPALIVE_TIME_MS, 2000},
    {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kPatienceWithCallerMs},
    {kPingTimeoutMs, kPatienceWithCallerMs},
    {GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
};

bool IsIpv6(const Address& address) { return address.host.find(':') != std::string::npos; }

// One name, or any number of IP addresses, which gRPC tries in turn.
std::string Target(const std::vector<Address>& addresses) {
  const bool ipv6 = std::ranges::any_of(addresses, IsIpv6);
  const bool ipv4 = addresses.at(0).host.find_first_not_of("0123456789.") == std::string::npos;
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
  const Address address = ParseAddress(node.address);
  if (!HostLookup::IsNeededFor(address)) return MakeChannel(node, security, {address});
  security.CheckMayDial(node);
  const HostLookup lookup(node);
  lookup.Wait();
  return MakeChannel(node, security, lookup.Addresses());
}

std::shared_ptr<grpc::Channel> MakeChannel(const TreeNode& node, const Security& security,
                                           const std::vector<Address>& addresses) {
  grpc::ChannelArguments arguments;
  // A proxy on the way may route by the name that was dialled.
  if (const Address dialled = ParseAddress(node.address); HostLookup::IsNeededFor(dialled)) {
    arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY, ToString(dialled));
  }
  for (const auto& [name, value] : kBothEnds) arguments.SetInt(name, value);
  for (const auto& [name, value] : kChannel) arguments.SetInt(name, value);
  if (!security.tls) {
    for (const auto& [name, value] : kPlaintextChannel) arguments.SetInt(name, value);
  }
  return grpc::CreateCustomChannel(Target(addresses), CredentialsToDial(node, security), arguments);
}

// A ping waits behind the data queued before it, so on a slow link it would time out. But the
// receiver sends a window update for each chunk, and while those keep coming no ping is sent.
size_t ChunkBytesFor(const TreeNode& node) {
  return IsLoopback(ParseAddress(node.address)) ? kMaxChunkBytes : size_t{16} << 10;
}

void ConfigureServer(grpc::ServerBuilder& builder, const Address& listen,
                     const std::vector<Address>& places, const Security& security,
                     int* bound_port) {
  for (const auto& [name, value] : kBothEnds) builder.AddChannelArgument(name, value);
  for (const auto& [name, value] : kServer) builder.AddChannelArgument(name, value);
  for (const auto kind : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP}) {
    builder.SetCompressionAlgorithmSupportStatus(kind, false);
  }
  builder.SetMaxReceiveMessageSize(kMaxRequestBytes);
  for (const Address& place : places) {
    builder.AddListeningPort(ToString(place), CredentialsToListen(listen, security), bound_port);
  }
}

}  // namespace treesolve
