#pragma once

#include <openssl/types.h>
#include <algorithm>

#include <string>
#include <string_view>
#include <vector>

// What a certificate says of its owner. Whether to believe it is for the handshake to decide.

namespace treesolve {

// Spells every byte but letters, digits, '-' and '_' as %XX.
std::string PercentEncoded(std::string_view text);

// "treesolve:NAME", which can carry any name, as a DNS name or a common name cannot.
std::string NameAsUri(std::string_view name);

// The names in its treesolve URIs. If it has none: its DNS names and its common name.
std::vector<std::string> NamesIn(const X509& certificate);
// The same, for the first certificate in the text, if there is one.
std::vector<std::string> NamesIn(std::string_view pem);

// For a message, as in "'a' and 'b'".
std::string ListNames(const std::vector<std::string>& names);

// "expired on ...", "is not valid until ...", or "" if it is valid by this machine's clock.
std::string FlawInDates(const X509& certificate);

// The date and time at which it expires.
std::string EndOf(const X509& certificate);

// Until any certificate of a chain, or the authority that vouches for it, expires. Negative
// once one has.
double SecondsLeft(std::string_view chain, std::string_view authorities);

// The common name of the authority that signed it.
std::string IssuerOf(const X509& certificate);

// Whether a certificate with these names is the one wanted. An empty name takes any.
inline bool Vouches(const std::vector<std::string>& names, const std::string& wanted) {
  return wanted.empty() || std::ranges::count(names, wanted) > 0;
}

}  // namespace treesolve
