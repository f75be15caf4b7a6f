#include "coordinator/cli/web_arguments.h"

#include <fmt/core.h>

#include "common/base/error.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/setters.h"
#include "coordinator/outlets/web/web_server.h"

namespace treesolve {

std::vector<Argument> WebArguments::Arguments() {
  return {{"--http", "HOST:PORT", "Serve a live page, and each result as JSON",
           [this](const std::string& text) { address_ = ParseAddress(text); }},
          {"--http-public", "", "Allow --http beyond loopback, with no password or encryption",
           Into(is_public_)}};
}

void WebArguments::Check() const {
  if (is_public_ && !address_) throw BadInput("--http-public needs --http HOST:PORT");
  if (address_ && !is_public_ && !IsLoopback(*address_)) {
    throw BadInput(fmt::format(
        "--http {} is not on loopback, so anyone who can reach it could read the results; use "
        "127.0.0.1, or add --http-public",
        ToString(*address_)));
  }
}

std::unique_ptr<Outlet> WebArguments::Start(const Board& board) const {
  auto server = std::make_unique<WebServer>(address_.value(), board);
  Print(fmt::format("http on {}\n", ToString(server->address())));
  return server;
}

}  // namespace treesolve
