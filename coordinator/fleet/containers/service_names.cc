#include "coordinator/fleet/containers/service_names.h"

#include <fmt/core.h>

#include <cstdint>
#include <set>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/checksum.h"
#include "coordinator/fleet/certs/certs_folder.h"

namespace treesolve {
namespace {

// A host name has 63 characters, and Compose adds the project's name to a container's.
constexpr size_t kLongestSlug = 32;

bool IsLetter(char c) { return c >= 'a' && c <= 'z'; }
bool IsDigit(char c) { return c >= '0' && c <= '9'; }

std::string Slug(const std::string& name) {
  std::string slug;
  for (const char c : AsciiLowercase(name)) {
    if (IsLetter(c) || IsDigit(c)) {
      slug += c;
    } else if (!slug.empty() && !slug.ends_with('-')) {
      slug += '-';
    }
  }
  // A resolver takes a number for an address, and finds these names in every /etc/hosts.
  if (slug.empty() || !IsLetter(slug[0]) || slug == "localhost" || slug.starts_with("ip6-")) {
    slug.insert(0, "node-");
  }
  if (slug.size() > kLongestSlug) slug.resize(kLongestSlug);
  if (slug.ends_with('-')) slug.pop_back();
  return slug;
}

}  // namespace

std::vector<std::string> ServiceNamesOf(const Tree& tree) {
  std::set<std::string> taken;
  for (const TreeNode& node : tree) taken.insert(node.name);
  if (taken.contains(kCoordinatorName)) {
    throw BadInput(fmt::format("node {0} would share the service {0} with another party; rename it",
                               Quoted(kCoordinatorName)));
  }
  std::vector<std::string> names;
  for (const TreeNode& node : tree) {
    const std::string slug = Slug(node.name);
    std::string& name = names.emplace_back(slug);
    if (slug == node.name) continue;
    uint32_t checksum = Crc32(node.name);
    do {
      name = fmt::format("{}-{:08x}", slug, checksum++);
    } while (!taken.insert(name).second);
  }
  return names;
}

}  // namespace treesolve
