#include "coordinator/compose/compose_file.h"

#include <fmt/core.h>
#include <yaml-cpp/emitter.h>

namespace treesolve {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHead =
    R"(# From treesolve compose. Put your own changes in compose.override.yaml.

x-service: &service
  image: {image}
  # The owner of the private keys, which nobody else can read.
  user: "${{TREESOLVE_USER:-{user}}}"
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [tree]

# The image's health check reads these too.
x-environment: &environment
  TREESOLVE_NODE_LISTEN: "0.0.0.0:{port}"
  TREESOLVE_NODE_TLS: {tls}

networks:
  tree:
    internal: true

services:
)";

// Text that neither YAML nor Compose's interpolation of variables will change.
std::string Literal(const std::string& text) {
  std::string doubled;
  for (const char c : text) doubled.append(c == '$' ? 2 : 1, c);
  YAML::Emitter quoted;
  quoted << YAML::EscapeNonAscii << YAML::DoubleQuoted << doubled;
  return quoted.c_str();
}

// The long form, because the short one ends a path at a colon. A folder is mounted, not its files,
// so that the container sees a file that is replaced by renaming.
std::string Mount(const fs::path& folder, const char* target) {
  if (folder.empty()) return "";
  return fmt::format("      - {{type: bind, source: {}, target: {}, read_only: true}}\n",
                     Literal("." / folder), target);
}

std::string FileVariable(const char* variable, const fs::path& file) {
  if (file.empty()) return "";
  return fmt::format("      {}: {}\n", variable, Literal(kDataMount / file));
}

std::string FormatService(const Service& service, const std::string& command) {
  return fmt::format(
      "  {}:\n"
      "    <<: *service\n"
      "    command: [{}]\n"
      "    environment:\n"
      "      <<: *environment\n"
      "{}{}"
      "    volumes:\n"
      "{}{}",
      Literal(service.name), command,
      FileVariable("TREESOLVE_NODE_EQUATIONS", service.files.equations),
      FileVariable("TREESOLVE_NODE_RHS", service.files.rhs), Mount(service.tls, kTlsMount),
      Mount(service.data, kDataMount));
}

}  // namespace

std::string FormatComposeFile(const ComposeFile& file) {
  std::string text =
      fmt::format(kHead, fmt::arg("image", Literal(file.image)), fmt::arg("user", file.user),
                  fmt::arg("port", kServicePort), fmt::arg("tls", kTlsMount));
  text += FormatService(file.coordinator, "treesolve-node");
  text += fmt::format("      - ./{0}:/{0}\n    working_dir: /{0}\n", kResultsFolder);
  for (const Service& node : file.nodes) text += "\n" + FormatService(node, "treesolve-node");
  return text;
}

}  // namespace treesolve
