#include "coordinator/outlets/web/http.h"

#include <httplib.h>

// cpp-httplib parses and writes the messages, but does not get to run the connections. Its own loop
// has a fixed pool of threads, no limit on the size of a request's head, and no way to cut a
// client off.

namespace treesolve {
namespace {

// The members of httplib::Stream that only some releases have. None can be marked as an override.
class StreamOfAnyRelease : public httplib::Stream {
 public:
  // NOLINTBEGIN(modernize-use-override)
  virtual bool is_writable() const { return true; }
  virtual bool wait_readable() const { return true; }
  virtual bool wait_writable() const { return true; }
  virtual time_t duration() const { return 0; }
  // NOLINTEND(modernize-use-override)
};

// It is always ready, since the socket does its own waiting.
class SocketStream : public StreamOfAnyRelease {
 public:
  explicit SocketStream(ClientSocket& socket) : socket_(socket) {}

  bool is_readable() const override { return true; }
  ssize_t read(char* data, size_t size) override { return socket_.Read(data, size); }
  ssize_t write(const char* data, size_t size) override {
    return socket_.Write({data, size}) ? static_cast<ssize_t>(size) : -1;
  }
  void get_remote_ip_and_port(std::string&, int&) const override {}
  void get_local_ip_and_port(std::string&, int&) const override {}
  socket_t socket() const override { return socket_.fd(); }

 private:
  ClientSocket& socket_;
};

// Every answer goes out whole and as it is. Brotli at the library's setting costs more than a
// solve.
void IgnoreRangesAndCompression(httplib::Request& request) {
  request.ranges.clear();
  request.headers.erase("Accept-Encoding");
}

class Exchange : public httplib::Server {
 public:
  // A server without a socket takes itself to be stopping, and sends no stream.
  explicit Exchange(int fd) { svr_sock_ = fd; }
  ~Exchange() override { svr_sock_ = INVALID_SOCKET; }

  template <typename Self>
  static void Run(Self& self, httplib::Stream& stream) {
    bool is_closed = false;
    if constexpr (requires { self.process_request(stream, true, is_closed, nullptr); }) {
      self.process_request(stream, true, is_closed, IgnoreRangesAndCompression);
    } else {  // Later releases also take the addresses of both ends.
      self.process_request(stream, "", 0, "", 0, true, is_closed, IgnoreRangesAndCompression);
    }
  }
};

void Fill(const HttpResponse& answer, httplib::Response& response) {
  response.status = answer.status;
  for (const auto& [name, value] : answer.headers) response.set_header(name, value);
  if (!answer.stream) return response.set_content(answer.body, answer.type);
  response.set_content_provider(
      answer.type, [stream = answer.stream](size_t, httplib::DataSink& sink) {
        stream([&](std::string_view data) { return sink.write(data.data(), data.size()); });
        sink.done();
        return true;
      });
}

}  // namespace

void AnswerRequest(ClientSocket& socket,
                   const std::function<HttpResponse(const HttpRequest&)>& route) {
  Exchange exchange(socket.fd());
  exchange.set_pre_routing_handler([&](const httplib::Request& in, httplib::Response& out) {
    Fill(route({in.method, in.path, in.get_header_value("Host"),
                std::map<std::string, std::string>(in.params.begin(), in.params.end())}),
         out);
    return httplib::Server::HandlerResponse::Handled;
  });
  SocketStream stream(socket);
  Exchange::Run(exchange, stream);
}

}  // namespace treesolve
