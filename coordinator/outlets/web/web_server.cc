#include "coordinator/outlets/web/web_server.h"

#include <fmt/core.h>

#include <cstdlib>

#include "common/base/error.h"
#include "common/base/pause.h"
#include "coordinator/outlets/web/http.h"
#include "coordinator/outlets/web/listener.h"
#include "coordinator/outlets/web/page_files.h"
#include "coordinator/outlets/web/rendered_state.h"

namespace treesolve {
namespace {

constexpr std::chrono::seconds kHeartbeatPeriod{2};
// Results that come faster than this are merged, which bounds the time spent on their JSON.
constexpr std::chrono::milliseconds kEventSpacing{20};

constexpr const char* kJson = "application/json";
constexpr const char* kPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

HttpResponse Refusal(int status, const std::string& reason) {
  return {status, "text/plain; charset=utf-8", reason + '\n'};
}

// A foreign page can point its own name at loopback, but its requests then bear that name. The port
// may be any, as behind a tunnel. Only browsers are open to this, and they always send the header.
bool NamesLoopback(const std::string& host) {
  if (host.empty()) return true;
  const bool has_port = host.back() != ']' && host.find(':') != std::string::npos;
  try {
    return IsLoopback(ParseAddress(has_port ? host : host + ":80"));
  } catch (const Error&) {
    return false;
  }
}

HttpResponse File(const std::string& path) {
  const std::string name = path == "/" ? "index.html" : path.substr(path.empty() ? 0 : 1);
  const std::string_view bytes = PageFile(name);
  if (bytes.empty()) return Refusal(404, "not found; try /, /api/result or /api/events");
  const char* const type = name.ends_with(".html")  ? "text/html; charset=utf-8"
                           : name.ends_with(".css") ? "text/css; charset=utf-8"
                           : name.ends_with(".js")  ? "text/javascript; charset=utf-8"
                                                    : "image/svg+xml";
  return {200, type, std::string(bytes)};
}

}  // namespace

class WebServer::Site {
 public:
  Site(const Address& address, const Board& board)
      : board_(board),
        is_loopback_(IsLoopback(address)),
        history_(board),
        listener_(address, [this](ClientSocket& socket, const std::stop_token& stop) {
          AnswerRequest(socket, [&](const HttpRequest& request) {
            HttpResponse response = Route(request, stop);
            response.headers.insert({{"Content-Security-Policy", kPolicy},
                                     {"X-Content-Type-Options", "nosniff"},
                                     {"Cache-Control", "no-store"}});
            return response;
          });
        }) {}

  const Address& address() const { return listener_.address(); }

 private:
  HttpResponse Route(const HttpRequest& request, const std::stop_token& stop) {
    if (is_loopback_ && !NamesLoopback(request.host)) {
      return Refusal(403, "on loopback, the Host header must be localhost, 127.0.0.1 or [::1]");
    }
    if (request.method != "GET" && request.method != "HEAD") {
      HttpResponse refusal = Refusal(405, "this server is read-only");
      refusal.headers["Allow"] = "GET, HEAD";
      return refusal;
    }
    if (request.path == "/api/result") return Result();
    if (request.path == "/api/view") return View(request.query);
    if (request.path != "/api/events") return File(request.path);
    // Without the header, nginx would hold events back until its buffer is full.
    return {.type = "text/event-stream",
            .body = "",
            .headers = {{"X-Accel-Buffering", "no"}},
            .stream = [this, stop](const Send& send) { StreamEvents(send, stop); }};
  }

  std::shared_ptr<const RenderedState> Latest() {
    const std::lock_guard lock(mutex_);
    auto state = board_.Latest();
    if (!latest_ || &latest_->state() != state.get()) {
      latest_ = std::make_shared<RenderedState>(std::move(state));
    }
    return latest_;
  }

  HttpResponse Result() {
    const auto snapshot = Latest();
    const LiveState& state = snapshot->state();
    if (!state.summary) return {503, kJson, TroubleJson(state), {{"Retry-After", "1"}}};
    const char* const is_stale = state.is_current() ? "false" : "true";
    return {200, kJson, snapshot->result(), {{"Treesolve-Stale", is_stale}}};
  }

  // What the page polls for. It is only the time, if the page has seen this state already.
  HttpResponse View(std::map<std::string, std::string> query) {
    const auto snapshot = Latest();
    const std::string tag = fmt::format("{}-{}", run_, snapshot->state().sequence);
    std::string body = fmt::format(R"({{"tag":"{}","now":{:.3f})", tag,
                                   PageTime(std::chrono::steady_clock::now()));
    if (query["seen"] != tag) {
      const EstimateQuery wanted{query["filter"], query["state"],
                                 std::strtoul(query["page"].c_str(), nullptr, 10)};
      body += fmt::format(R"(,"overview":{},"estimates":{})", snapshot->overview(),
                          EstimatesJson(snapshot->state(), snapshot->rows(), wanted, history_));
    }
    return {200, kJson, body + "}\n"};
  }

  void StreamEvents(const Send& send, const std::stop_token& stop) {
    std::chrono::steady_clock::time_point last_made;
    while (!stop.stop_requested()) {
      const auto snapshot = Latest();
      const LiveState& state = snapshot->state();
      // Each JSON text ends its own line, and an empty line ends the event.
      if (state.summary && state.made != last_made) {
        if (!send("data: ") || !send(snapshot->result()) || !send("\n")) return;
        last_made = state.made;
      }
      if (!state.trouble.empty() && !send("event: trouble\ndata: " + TroubleJson(state) + '\n')) {
        return;
      }
      Pause(kEventSpacing, stop);
      while (board_.AwaitAfter(state.sequence, kHeartbeatPeriod, stop).get() == &state) {
        if (stop.stop_requested() || !send(": heartbeat\n\n")) return;
      }
    }
  }

  const Board& board_;
  const bool is_loopback_;
  // Sequences start again after a restart.
  const int64_t run_ = std::chrono::system_clock::now().time_since_epoch().count();
  std::mutex mutex_;
  std::shared_ptr<const RenderedState> latest_;
  EstimateHistory history_;
  Listener listener_;  // Last, because its threads use all the rest.
};

WebServer::WebServer(const Address& address, const Board& board)
    : site_(std::make_unique<Site>(address, board)) {}

WebServer::~WebServer() = default;

const Address& WebServer::address() const { return site_->address(); }

}  // namespace treesolve
