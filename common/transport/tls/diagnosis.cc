#include "common/transport/tls/diagnosis.h"

#include <fmt/core.h>
#include <openssl/err.h>

#include <array>
#include <chrono>

#include "common/base/text.h"
#include "common/transport/tls/certificate.h"
#include "common/transport/tls/openssl.h"
#include "common/transport/tls/trial_socket.h"

namespace treesolve {
namespace {

using Context = Owned<SSL_CTX, SSL_CTX_free>;
using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds kPatience{2};

// What one handshake showed.
struct Observation {
  bool plaintext = false;
  Certificate certificate;  // The node's.
  int verdict = X509_V_OK;  // On that certificate.
  bool hung_up = false;     // The node left without a word after the handshake.
};

// It checks the node's certificate but carries on, so that the verdict can be read afterwards.
Context MakeContext(const Security& security) {
  Context context(SSL_CTX_new(TLS_client_method()));
  RequireOpenSsl(context != nullptr);
  constexpr std::array<unsigned char, 3> kHttp2{2, 'h', '2'};
  SSL_CTX_set_alpn_protos(context.get(), kHttp2.data(), kHttp2.size());
  if (!security.tls) return context;

  const std::shared_ptr<const Credentials> own = security.tls->Current();
  for (const Certificate& authority : ParseCertificates(own->authorities)) {
    X509_STORE_add_cert(SSL_CTX_get_cert_store(context.get()), authority.get());
  }
  const std::vector<Certificate> chain = ParseCertificates(own->chain);
  SSL_CTX_use_certificate(context.get(), chain.at(0).get());
  for (size_t i = 1; i < chain.size(); ++i) SSL_CTX_add1_chain_cert(context.get(), chain[i].get());
  SSL_CTX_use_PrivateKey(context.get(), ParsePrivateKey(own->key).get());
  return context;
}

Observation Observe(const Address& address, SSL_CTX& context, Clock::time_point deadline) {
  const Owned<SSL, SSL_free> session(SSL_new(&context));
  RequireOpenSsl(session != nullptr);
  BIO* const in = BIO_new(BIO_s_mem());
  BIO* const out = BIO_new(BIO_s_mem());
  SSL_set_bio(session.get(), in, out);
  SSL_set_connect_state(session.get());

  // A daemon that accepts its caller speaks first, with HTTP/2's settings.
  TrialSocket socket(address, deadline);
  Observation seen;
  std::array<char, 4096> buffer{};
  bool greeted = false;
  for (bool first = true;; first = false) {
    ERR_clear_error();
    const int result = SSL_read(session.get(), buffer.data(), 1);
    greeted = result > 0;
    if (SSL_get_error(session.get(), result) != SSL_ERROR_WANT_READ) break;
    for (int count = 0; (count = BIO_read(out, buffer.data(), buffer.size())) > 0;) {
      socket.Send({buffer.data(), static_cast<size_t>(count)});
    }
    const std::string bytes = socket.Receive();
    if (bytes.empty()) break;
    if (first) seen.plaintext = bytes[0] != SSL3_RT_HANDSHAKE && bytes[0] != SSL3_RT_ALERT;
    BIO_write(in, bytes.data(), static_cast<int>(bytes.size()));
  }
  ERR_clear_error();
  seen.certificate.reset(SSL_get1_peer_certificate(session.get()));
  seen.verdict = static_cast<int>(SSL_get_verify_result(session.get()));
  seen.hung_up = seen.certificate && !greeted && !socket.timed_out();
  return seen;
}

std::string Explain(int verdict, const X509& certificate) {
  switch (verdict) {
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
    case X509_V_ERR_CERT_SIGNATURE_FAILURE:
      return fmt::format(
          "is not signed by an authority in the caller's {} or ca.crt, but by {}; give both ends "
          "files from one authority, and put any intermediate after the certificate that it signed",
          kAuthoritiesFile, Quoted(IssuerOf(certificate)));
    case X509_V_ERR_INVALID_CA:
      return fmt::format("has an issuer, {} or one above it, that is not an authority",
                         Quoted(IssuerOf(certificate)));
    case X509_V_ERR_CERT_HAS_EXPIRED:
    case X509_V_ERR_CERT_NOT_YET_VALID: {
      const std::string flaw = FlawInDates(certificate);
      return fmt::format("{}; check the clocks, or issue a new one",
                         flaw.empty() ? "has an authority that is expired or not yet valid" : flaw);
    }
    case X509_V_ERR_INVALID_PURPOSE:
      return "is not for this use; a node's needs both serverAuth and clientAuth";
    default:
      return fmt::format("is not valid: {}", X509_verify_cert_error_string(verdict));
  }
}

// The node does not say why it hung up, so the caller checks its own certificate as the node would.
std::string ExplainRefusal(SSL_CTX& context) {
  X509* const own = SSL_CTX_get0_certificate(&context);
  STACK_OF(X509)* intermediates = nullptr;
  SSL_CTX_get0_chain_certs(&context, &intermediates);
  const Owned<X509_STORE_CTX, X509_STORE_CTX_free> check(X509_STORE_CTX_new());
  RequireOpenSsl(
      check && own != nullptr &&
      X509_STORE_CTX_init(check.get(), SSL_CTX_get_cert_store(&context), own, intermediates) == 1);
  X509_STORE_CTX_set_purpose(check.get(), X509_PURPOSE_SSL_CLIENT);
  const bool valid = X509_verify_cert(check.get()) == 1;
  ERR_clear_error();
  const std::string refused =
      "it refused its caller's certificate, for " + ListNames(NamesIn(*own));
  if (!valid) return refused + ", which " + Explain(X509_STORE_CTX_get_error(check.get()), *own);
  return fmt::format(
      "{}; check that its {} or ca.crt holds the caller's authority, and check its clock", refused,
      kAuthoritiesFile);
}

}  // namespace

std::string DiagnoseHandshake(const TreeNode& node, const Security& security) {
  const Address address = ParseAddress(node.address);
  const Context context = MakeContext(security);
  const Clock::time_point deadline = Clock::now() + kPatience;
  const Observation seen = Observe(address, *context, deadline);

  if (seen.plaintext && security.tls) {
    return "it shows no certificate, because it does not use TLS; start its daemon with --tls DIR";
  }
  if (!seen.certificate) return "";
  if (!security.tls) {
    return "it requires TLS, and its caller has no certificate; start the caller with --tls DIR";
  }
  if (seen.verdict != X509_V_OK)
    return "its certificate " + Explain(seen.verdict, *seen.certificate);
  if (const auto names = NamesIn(*seen.certificate); !Vouches(names, node.name)) {
    return fmt::format("its certificate is for {}, not {}; check the address, and its --tls folder",
                       ListNames(names), Quoted(node.name));
  }
  // A node that dies at just this moment hangs up too, but only once.
  if (seen.hung_up && Observe(address, *context, deadline).hung_up) return ExplainRefusal(*context);
  return "";
}

}  // namespace treesolve
