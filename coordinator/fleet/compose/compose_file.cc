#include "coordinator/fleet/compose/compose_file.h"

#include <fmt/core.h>

#include "common/io/yaml_text.h"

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

networks:
  tree:
    internal: true

services:
)";

// Text that neither YAML nor Compose's interpolation of variables will change.
std::string Literal(const std::string& text) {
  std::string doubled;
  for (const char c : text) doubled.append(c == '$' ? 2 : 1, c);
  return QuotedForYaml(doubled, YamlLetters::kAscii);
}

// The long form, because the short one ends a path at a colon. A folder is mounted, not its files,
// so that the container sees a file that is replaced by renaming.
std::string Mount(const fs::path& folder, const char* target) {
  if (folder.empty()) return "";
  return fmt::format("      - {{type: bind, source: {}, target: {}, read_only: true}}\n",
                     Literal("." / folder), target);
}

std::string Volumes(const Service& service) {
  return "    volumes:\n" + Mount(service.tls, kTlsMount) + Mount(service.data, kDataMount);
}

std::string FormatCoordinator(const Service& service) {
  return fmt::format(
      "  {name}:\n"
      "    <<: *service\n"
      "    command: [treesolve, serve, {data}/{network}, --listen, \"0.0.0.0:{port}\", --tls, "
      "{tls}]\n"
      "    # For the image's health check.\n"
      "    environment: {{TREESOLVE_NODE_LISTEN: \"0.0.0.0:{port}\", TREESOLVE_NODE_TLS: {tls}}}\n"
      "    working_dir: /{results}\n"
      "{volumes}"
      "      - ./{results}:/{results}\n",
      fmt::arg("name", Literal(service.name)), fmt::arg("data", kDataMount),
      fmt::arg("network", kServiceNetworkFile), fmt::arg("port", kServicePort),
      fmt::arg("tls", kTlsMount), fmt::arg("results", kResultsFolder),
      fmt::arg("volumes", Volumes(service)));
}

std::string FormatNode(const Service& service) {
  std::string variables;
  for (const auto& [name, value] : VariablesOf(service, kDataMount)) {
    variables += fmt::format("      {}: {}\n", name, Literal(value));
  }
  return fmt::format(
      "\n  {name}:\n"
      "    <<: *service\n"
      "    environment:\n"
      "      TREESOLVE_NODE_TLS: {tls}\n"
      "      TREESOLVE_NODE_STATE: {state}\n"
      "{variables}{volumes}"
      "      - state-{volume}:{state}\n",
      fmt::arg("name", Literal(service.name)), fmt::arg("state", kStateMount),
      fmt::arg("variables", variables), fmt::arg("tls", kTlsMount),
      fmt::arg("volumes", Volumes(service)), fmt::arg("volume", service.name));
}

}  // namespace

std::string FormatComposeFile(const ComposeFile& file) {
  std::string text =
      fmt::format(kHead, fmt::arg("image", Literal(file.image)), fmt::arg("user", file.user));
  text += FormatCoordinator(file.services.coordinator);
  for (const Service& node : file.services.nodes) text += FormatNode(node);
  text += "\n# Each node's pushed readings.\nvolumes:\n";
  for (const Service& node : file.services.nodes)
    text += fmt::format("  state-{}: {{}}\n", node.name);
  return text;
}

}  // namespace treesolve
