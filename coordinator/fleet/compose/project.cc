#include "coordinator/fleet/compose/project.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/output_folder.h"
#include "coordinator/fleet/certs/certs_folder.h"
#include "coordinator/fleet/compose/compose_file.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

// A private key is for its owner alone, and a mount keeps that owner, so the containers run as it.
struct Owner {
  uid_t user;
  gid_t group;
};

void ChangeOwner(const fs::path& path, Owner owner) {
  if (lchown(path.c_str(), owner.user, owner.group) == 0) return;
  const std::string cause = std::generic_category().message(errno);
  throw Failure(
      fmt::format("{}: cannot be given to the containers' user, {}: {}; run this as a user who is "
                  "not root",
                  Printable(path.string()), owner.user, cause));
}

// Whoever runs this program. In place of root, it is the user who has the project's keys already,
// or else the image's own.
Owner ContainerOwner(const fs::path& keys) {
  if (geteuid() != 0) return {geteuid(), getegid()};
  struct stat old {};
  if (stat(keys.c_str(), &old) == 0 && old.st_uid != 0) return {old.st_uid, old.st_gid};
  return {kImageUser, kImageUser};
}

// Gives the folder and all within it to `owner`, if that is someone else.
void HandOver(const fs::path& folder, Owner owner) {
  if (owner.user == geteuid()) return;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) ChangeOwner(entry, owner);
  ChangeOwner(folder, owner);
}

}  // namespace

Services WriteComposeProject(const NetworkFile& network, const ComposeOptions& options) {
  CheckImage(options.image);
  const Owner owner = ContainerOwner(options.out / kCertsFolder / kCoordinatorName);
  FolderContents contents;
  Services services = PlanServices(network, "", contents);
  contents[fs::path(kResultsFolder) / ".keep"] = "";
  contents["compose.yaml"] =
      FormatComposeFile({options.image, fmt::format("{}:{}", owner.user, owner.group), services});

  WriteFolder(options.out, contents, options.force);
  HandOver(options.out / kDataFolder, owner);
  HandOver(options.out / kResultsFolder, owner);
  WriteCertsFolder(network.tree, {.out = options.out / kCertsFolder, .force = options.force});
  HandOver(options.out / services.coordinator.tls, owner);
  for (const Service& service : services.nodes) HandOver(options.out / service.tls, owner);
  return services;
}

}  // namespace treesolve
