#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "coordinator/outlets/web/client_socket.h"

// HTTP as plain data, which keeps the library out of every file but one.

namespace treesolve {

struct HttpRequest {
  std::string method;
  std::string path;
  std::string host;  // The header.
  std::map<std::string, std::string> query;
};

// Returns false once the client has gone.
using Send = std::function<bool(std::string_view)>;

struct HttpResponse {
  int status = 200;
  std::string type;
  std::string body;
  std::map<std::string, std::string> headers = {};
  // In place of `body`: sends one of any length, which ends when this returns.
  std::function<void(const Send&)> stream = nullptr;
};

// Reads the head of one request, never its body, and sends what `route` makes of it.
void AnswerRequest(ClientSocket& socket,
                   const std::function<HttpResponse(const HttpRequest&)>& route);

}  // namespace treesolve
