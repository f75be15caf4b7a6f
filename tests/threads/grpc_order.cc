// Linked into ThreadSanitizer builds, in front of Debian's gRPC, whose locks it cannot see. These
// tell it two things: an operation starts before its own tag comes out of the queue, and a slice is
// made before it is released.

#include <dlfcn.h>
#include <grpc/grpc.h>

#include <memory>

// ThreadSanitizer defines these, but has no header for them.
extern "C" void AnnotateHappensBefore(const char* file, int line, void* address);
extern "C" void AnnotateHappensAfter(const char* file, int line, void* address);

namespace {

template <auto kFunction>
auto Real(const char* name) {
  static const auto real = reinterpret_cast<decltype(kFunction)>(dlsym(RTLD_NEXT, name));
  return real;
}

}  // namespace

grpc_call_error grpc_call_start_batch(grpc_call* call, const grpc_op* ops, size_t nops, void* tag,
                                      void* reserved) {
  AnnotateHappensBefore(__FILE__, __LINE__, tag);
  return Real<grpc_call_start_batch>(__func__)(call, ops, nops, tag, reserved);
}

grpc_call_error grpc_server_request_registered_call(grpc_server* server, void* registered_method,
                                                    grpc_call** call, gpr_timespec* deadline,
                                                    grpc_metadata_array* request_metadata,
                                                    grpc_byte_buffer** optional_payload,
                                                    grpc_completion_queue* cq_bound_to_call,
                                                    grpc_completion_queue* cq_for_notification,
                                                    void* tag_new) {
  AnnotateHappensBefore(__FILE__, __LINE__, tag_new);
  return Real<grpc_server_request_registered_call>(__func__)(
      server, registered_method, call, deadline, request_metadata, optional_payload,
      cq_bound_to_call, cq_for_notification, tag_new);
}

grpc_event grpc_completion_queue_next(grpc_completion_queue* cq, gpr_timespec deadline,
                                      void* reserved) {
  const grpc_event event = Real<grpc_completion_queue_next>(__func__)(cq, deadline, reserved);
  if (event.type == GRPC_OP_COMPLETE) AnnotateHappensAfter(__FILE__, __LINE__, event.tag);
  return event;
}

grpc_slice grpc_slice_new_with_user_data(void* p, size_t len, void (*destroy)(void*),
                                         void* user_data) {
  struct Loan {
    void (*destroy)(void*);
    void* user_data;
  };
  const auto release = [](void* held) {
    AnnotateHappensAfter(__FILE__, __LINE__, held);
    const std::unique_ptr<Loan> loan(static_cast<Loan*>(held));
    loan->destroy(loan->user_data);
  };
  auto* const loan = new Loan{destroy, user_data};
  AnnotateHappensBefore(__FILE__, __LINE__, loan);
  return Real<grpc_slice_new_with_user_data>(__func__)(p, len, release, loan);
}
