#include "common/transport/tls/certificate.h"

#include <fmt/chrono.h>

#include <algorithm>
#include <ctime>

#include <cmath>
#include "common/base/text.h"
#include "common/transport/tls/openssl.h"

namespace treesolve {
namespace {

constexpr std::string_view kScheme = "treesolve:";

std::string AsUtf8(const ASN1_STRING* text) {
  unsigned char* bytes = nullptr;
  const int size = ASN1_STRING_to_UTF8(&bytes, text);
  if (size < 0) return "";
  std::string utf8(reinterpret_cast<const char*>(bytes), size);
  OPENSSL_free(bytes);
  return utf8;
}

std::string FormatTime(const ASN1_TIME* time) {
  std::tm parts{};
  if (ASN1_TIME_to_tm(time, &parts) != 1) return "a date that cannot be read";
  return fmt::format("{:%Y-%m-%d at %H:%M:%S} UTC", parts);
}

std::string CommonName(const X509_NAME* name) {
  const int at = X509_NAME_get_index_by_NID(name, NID_commonName, -1);
  return at < 0 ? "" : AsUtf8(X509_NAME_ENTRY_get_data(X509_NAME_get_entry(name, at)));
}

}  // namespace

std::string PercentEncoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const bool plain = IsAsciiAlphanumeric(c) || c == '-' || c == '_';
    encoded += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return encoded;
}

std::string NameAsUri(std::string_view name) { return std::string(kScheme) + PercentEncoded(name); }

std::vector<std::string> NamesIn(const X509& certificate) {
  std::vector<std::string> ours;
  std::vector<std::string> others;
  const Owned<GENERAL_NAMES, GENERAL_NAMES_free> alternatives(static_cast<GENERAL_NAMES*>(
      X509_get_ext_d2i(&certificate, NID_subject_alt_name, nullptr, nullptr)));
  for (int i = 0; i < sk_GENERAL_NAME_num(alternatives.get()); ++i) {
    const GENERAL_NAME* const name = sk_GENERAL_NAME_value(alternatives.get(), i);
    if (name->type == GEN_DNS) others.push_back(AsUtf8(name->d.dNSName));
    if (name->type != GEN_URI) continue;
    const std::string uri = AsUtf8(name->d.uniformResourceIdentifier);
    if (uri.starts_with(kScheme)) ours.push_back(PercentDecoded(uri.substr(kScheme.size())));
  }
  if (!ours.empty()) return ours;

  const std::string common = CommonName(X509_get_subject_name(&certificate));
  if (std::ranges::count(others, common) == 0) others.push_back(common);
  std::erase(others, "");
  return others;
}

std::vector<std::string> NamesIn(std::string_view pem) {
  const std::vector<Certificate> chain = ParseCertificates(pem);
  return chain.empty() ? std::vector<std::string>() : NamesIn(*chain.front());
}

std::string ListNames(const std::vector<std::string>& names) {
  std::string list;
  for (const std::string& name : names) list += (list.empty() ? "" : " and ") + Quoted(name);
  return list.empty() ? "no name" : list;
}

std::string EndOf(const X509& certificate) { return FormatTime(X509_get0_notAfter(&certificate)); }

double SecondsLeft(std::string_view chain, std::string_view authorities) {
  constexpr double kSecondsADay = 86400;
  double least = HUGE_VAL;
  const auto count = [&](const X509& certificate) {
    int days = 0;
    int seconds = 0;
    ASN1_TIME_diff(&days, &seconds, nullptr, X509_get0_notAfter(&certificate));
    least = std::min(least, days * kSecondsADay + seconds);
  };
  const std::vector<Certificate> anchors = ParseCertificates(authorities);
  for (const Certificate& certificate : ParseCertificates(chain)) {
    count(*certificate);
    if (const X509* const issuer = IssuerAmong(anchors, *certificate)) count(*issuer);
  }
  return least;
}

std::string IssuerOf(const X509& certificate) {
  return CommonName(X509_get_issuer_name(&certificate));
}

std::string FlawInDates(const X509& certificate) {
  const ASN1_TIME* const start = X509_get0_notBefore(&certificate);
  const ASN1_TIME* const end = X509_get0_notAfter(&certificate);
  if (X509_cmp_current_time(end) <= 0) return "expired on " + FormatTime(end);
  if (X509_cmp_current_time(start) >= 0) return "is not valid until " + FormatTime(start);
  return "";
}

}  // namespace treesolve
