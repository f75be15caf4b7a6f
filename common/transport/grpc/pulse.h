#pragma once

#include <grpcpp/support/byte_buffer.h>

#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "common/base/timer.h"
#include "common/transport/tcp/silence_watch.h"

namespace treesolve {

// Either end of a Pulse call: it sends beats, and watches for silence. It runs on the reactor and
// on timers, so no computation delays it. Its operations in flight keep it alive.
class Pulse : public std::enable_shared_from_this<Pulse> {
 public:
  struct Stream {
    std::function<void(grpc::ByteBuffer& beat, void* tag)> read;
    std::function<void(const grpc::ByteBuffer& beat, void* tag)> write;
    std::function<void()> cancel;
  };

  Pulse(Stream stream, double patience);

  // These two are called once each at most, before Stop.
  void Watch(SilenceWatch::Terms terms, std::function<void()> on_silence);
  // When the stream can be used. `on_end` runs on the reactor if the other end ends it.
  void Beat(std::function<void()> on_end = {});

  // Cancels the stream. Afterwards nothing is called or started. Not from `on_silence`.
  void Stop();

 private:
  void Read();
  void OnRead(bool ok);
  void Write();

  const Stream stream_;
  const Timer::Seconds period_;
  grpc::ByteBuffer received_;

  std::mutex mutex_;
  bool is_stopped_ = false;
  bool can_write_ = true;
  std::function<void()> on_end_;
  std::unique_ptr<Timer> beats_;
  std::unique_ptr<SilenceWatch> watch_;
};

}  // namespace treesolve
