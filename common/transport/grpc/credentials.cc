#include "common/transport/grpc/credentials.h"

#include <grpc/grpc.h>
#include <grpc/grpc_security.h>
#include <grpcpp/security/auth_context.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/version_info.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "common/base/error.h"
#include "common/transport/tls/certificate.h"

namespace treesolve {
namespace {

namespace tls = grpc::experimental;

// Runs after OpenSSL has verified the chain, in place of the check of the host name.
class NameVerifier : public tls::ExternalCertificateVerifier {
 public:
  explicit NameVerifier(std::vector<std::string> names) : names_(std::move(names)) {}

  bool Verify(tls::TlsCustomVerificationCheckRequest* request,
              std::function<void(grpc::Status)> /*later*/, grpc::Status* verdict) override {
    const grpc::string_ref pem = request->peer_cert();
    const std::vector<std::string> shown = NamesIn({pem.data(), pem.size()});
    const bool named = names_.empty() || std::ranges::any_of(names_, [&](const std::string& name) {
                         return Vouches(shown, name);
                       });
    *verdict = named ? grpc::Status::OK : grpc::Status(grpc::UNAUTHENTICATED, kAnotherName);
    return true;
  }

  void Cancel(tls::TlsCustomVerificationCheckRequest* /*request*/) override {}

 private:
  const std::vector<std::string> names_;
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

// gRPC asks it at each handshake for a certificate newer than the last that it gave. Only its C
// interface has such a hook: the providers of the C++ one read files as they are, unchecked.
class Renewal {
 public:
  // gRPC may call it for as long as any connection lasts, so it stays for the life of the process.
  static grpc_server_credentials* NewCredentials(const Security& security) {
    static std::mutex mutex;
    static auto* const all = new std::vector<std::unique_ptr<Renewal>>;
    const std::lock_guard lock(mutex);
    all->push_back(std::make_unique<Renewal>(security.tls));
    return grpc_ssl_server_credentials_create_with_options(
        grpc_ssl_server_credentials_create_options_using_config_fetcher(
            GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY, Fetch, all->back().get()));
  }

  explicit Renewal(const std::shared_ptr<const CredentialsFolder>& folder) : folder_(folder) {}

 private:
  static grpc_ssl_certificate_config_reload_status Fetch(
      void* renewal, grpc_ssl_server_certificate_config** config) {
    auto& self = *static_cast<Renewal*>(renewal);
    const std::shared_ptr<const CredentialsFolder> folder = self.folder_.lock();
    if (!folder) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const std::lock_guard lock(self.mutex_);
    const std::shared_ptr<const Credentials> own = folder->Current();
    if (self.given_.lock() == own) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    self.given_ = own;
    const grpc_ssl_pem_key_cert_pair pair{own->key.c_str(), own->chain.c_str()};
    *config = grpc_ssl_server_certificate_config_create(own->authorities.c_str(), &pair, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  const std::weak_ptr<const CredentialsFolder> folder_;
  std::mutex mutex_;
  std::weak_ptr<const Credentials> given_;
};

// It serves one port.
class RenewingCredentials : public grpc::ServerCredentials {
 public:
#if GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 63
  explicit RenewingCredentials(const Security& security)
      : grpc::ServerCredentials(Renewal::NewCredentials(security)) {}
#else
  explicit RenewingCredentials(const Security& security)
      : inner_(Renewal::NewCredentials(security), grpc_server_credentials_release) {}

  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>&) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    return grpc_server_add_http2_port(server, address.c_str(), inner_.get());
  }

  const std::unique_ptr<grpc_server_credentials, void (*)(grpc_server_credentials*)> inner_;
#endif
};

}  // namespace

std::shared_ptr<grpc::ChannelCredentials> CredentialsToDial(const Security& security,
                                                            std::vector<std::string> names) {
  if (!security.tls) return grpc::InsecureChannelCredentials();
  tls::TlsChannelCredentialsOptions options;
  SetCertificates(security, options);
  options.set_verify_server_certs(true);
  options.set_certificate_verifier(NameVerifier::Create<NameVerifier>(std::move(names)));
  options.set_check_call_host(false);
  return tls::TlsCredentials(options);
}

std::shared_ptr<grpc::ServerCredentials> CredentialsToListen(const Security& security) {
  if (!security.tls) return grpc::InsecureServerCredentials();
  return std::make_shared<RenewingCredentials>(security);
}

std::vector<std::string> PeerNames(const grpc::AuthContext* peer) {
  if (peer == nullptr) return {};
  const auto pem = peer->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME);
  if (pem.empty()) return {};
  return NamesIn({pem[0].data(), pem[0].size()});
}

}  // namespace treesolve
