#include "common/mqtt/tls.h"

#include <fmt/core.h>
#include <openssl/err.h>

#include <utility>
#include <vector>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/transport/tls/openssl.h"

namespace treesolve {
namespace {

std::string ReadPem(const char* flag, const std::string& path) {
  try {
    return ReadPemFile(path);
  } catch (const Error& error) {
    throw BadInput(fmt::format("{}: {}", flag, error.what()));
  }
}

std::vector<Certificate> ReadCertificates(const char* flag, const std::string& path) {
  std::vector<Certificate> certificates = ParseCertificates(ReadPem(flag, path));
  if (certificates.empty()) {
    throw BadInput(fmt::format("{}: {} holds no certificate in PEM", flag, Printable(path)));
  }
  return certificates;
}

void Trust(SSL_CTX* context, const std::string& ca) {
  if (ca.empty()) return RequireOpenSsl(SSL_CTX_set_default_verify_paths(context) == 1);
  for (const Certificate& authority : ReadCertificates("--mqtt-ca", ca)) {
    RequireOpenSsl(X509_STORE_add_cert(SSL_CTX_get_cert_store(context), authority.get()) == 1);
  }
}

void Identify(SSL_CTX* context, const MqttFlags& flags) {
  const std::vector<Certificate> chain = ReadCertificates("--mqtt-cert", flags.cert);
  const PrivateKey key = ParsePrivateKey(ReadPem("--mqtt-key", flags.key));
  if (!key || X509_check_private_key(chain[0].get(), key.get()) != 1) {
    throw BadInput(fmt::format("--mqtt-key: {} is not the key of {}, in PEM with no passphrase",
                               Printable(flags.key), Printable(flags.cert)));
  }
  RequireOpenSsl(SSL_CTX_use_certificate(context, chain[0].get()) == 1);
  RequireOpenSsl(SSL_CTX_use_PrivateKey(context, key.get()) == 1);
  for (size_t i = 1; i < chain.size(); ++i) {
    RequireOpenSsl(SSL_CTX_add1_chain_cert(context, chain[i].get()) == 1);
  }
}

}  // namespace

struct MqttTls::Callbacks {
  static void OnStep(const SSL* ssl, int step, int alert) {
    auto& tls = *static_cast<MqttTls*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(ssl)));
    if ((step & SSL_CB_HANDSHAKE_START) != 0) {
      // The one moment between libmosquitto's setting of the server name and its sending.
      std::string name = tls.host_;
      SSL_set_tlsext_host_name(const_cast<SSL*>(ssl), tls.is_ip_address_ ? nullptr : name.data());
    }
    if ((step & SSL_CB_ALERT) == 0 || *SSL_alert_type_string(alert) != 'F') return;
    if (const auto verdict = SSL_get_verify_result(ssl); verdict != X509_V_OK) {
      tls.fault_ =
          fmt::format("its certificate is not trusted ({}); check --mqtt-ca and the host name",
                      X509_verify_cert_error_string(verdict));
    } else {
      tls.fault_ = fmt::format("TLS failed ({}); check the port, and whether it needs --mqtt-cert",
                               SSL_alert_desc_string_long(alert));
    }
  }
};

MqttTls::MqttTls(const MqttFlags& flags, std::string host)
    : host_(std::move(host)), context_(SSL_CTX_new(TLS_client_method()), SSL_CTX_free) {
  RequireOpenSsl(context_ != nullptr);
  SSL_CTX_set_min_proto_version(context(), TLS1_2_VERSION);
  SSL_CTX_set_verify(context(), SSL_VERIFY_PEER, nullptr);
  SSL_CTX_set_app_data(context(), this);
  SSL_CTX_set_info_callback(context(), Callbacks::OnStep);

  X509_VERIFY_PARAM* const checks = SSL_CTX_get0_param(context());
  is_ip_address_ = X509_VERIFY_PARAM_set1_ip_asc(checks, host_.c_str()) == 1;
  if (!is_ip_address_) {
    X509_VERIFY_PARAM_set_hostflags(checks, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    RequireOpenSsl(X509_VERIFY_PARAM_set1_host(checks, host_.data(), host_.size()) == 1);
  }
  Trust(context(), flags.ca);
  if (!flags.cert.empty()) Identify(context(), flags);
  ERR_clear_error();
}

std::string MqttTls::TakeFault() { return std::exchange(fault_, {}); }

}  // namespace treesolve
