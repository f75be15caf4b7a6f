#include "common/transport/grpc/library_logs.h"

#include <fmt/core.h>
#include <google/protobuf/stubs/common.h>
#include <grpc/support/log.h>
#include <grpcpp/version_info.h>

#include <atomic>
#include <string>
#include <string_view>

#include "common/base/bounded_log.h"
#include "common/base/logging.h"
#include "common/base/text.h"

// Protobuf moved to Abseil's log in release 22, and gRPC in 1.65, which needs such a protobuf.
#if GOOGLE_PROTOBUF_VERSION >= 4022000
#include <absl/log/globals.h>
#include <absl/log/initialize.h>
#include <absl/log/log_sink.h>
#include <absl/log/log_sink_registry.h>
#else
#include <google/protobuf/stubs/logging.h>
#endif

namespace treesolve {
namespace {

std::atomic<BoundedLog*> refusals = nullptr;

void LogFrom(std::string_view library, std::string_view message, bool is_fatal) {
  const auto says = [&](std::string_view words) { return message.find(words) != message.npos; };
  if (BoundedLog* const log = refusals;
      log != nullptr && says("Handshake failed") &&
      (says("certificate verify failed") || says("did not return a certificate") ||
       says("CERTIFICATE"))) {
    return log->Write("refused a stranger, who has no valid certificate from our authority (" +
                      Printable(message) + ")");
  }
  Log(is_fatal ? LogLevel::kError : LogLevel::kDebug,
      fmt::format("{}: {}", library, Printable(message)));
}

}  // namespace

void LogRefusedHandshakes() {
  static auto* const log = new BoundedLog(LogLevel::kWarning);  // gRPC's threads outlive `main`.
  refusals = log;
}

void CaptureLibraryLogs() {
#if GRPC_CPP_VERSION_MAJOR == 1 && GRPC_CPP_VERSION_MINOR < 65
  gpr_set_log_function([](gpr_log_func_args* line) { LogFrom("gRPC", line->message, false); });
#endif
#if GOOGLE_PROTOBUF_VERSION < 4022000
  google::protobuf::SetLogHandler([](google::protobuf::LogLevel level, const char* /*file*/,
                                     int /*line*/, const std::string& message) {
    LogFrom("protobuf", message, level == google::protobuf::LOGLEVEL_FATAL);
  });
#endif
}

void CaptureAbseilLog() {
#if GOOGLE_PROTOBUF_VERSION >= 4022000
  class Sink : public absl::LogSink {
    void Send(const absl::LogEntry& entry) override {
      const auto text = entry.text_message();
      const bool is_protobuf =
          entry.source_filename().find("google/protobuf/") != std::string::npos;
      LogFrom(is_protobuf ? "protobuf" : "gRPC", {text.data(), text.size()},
              entry.log_severity() == absl::LogSeverity::kFatal);
    }
  };
  absl::InitializeLog();
  absl::SetStderrThreshold(absl::LogSeverityAtLeast::kInfinity);
  absl::AddLogSink(new Sink);  // Never freed: gRPC's threads outlive `main`.
#endif
}

}  // namespace treesolve
