#pragma once

#include <cstdint>

// gRPC's standard health service.

namespace treesolve::health {

inline constexpr const char* kService = "grpc.health.v1.Health";
inline constexpr const char* kCheck = "/grpc.health.v1.Health/Check";
inline constexpr const char* kWatch = "/grpc.health.v1.Health/Watch";

inline constexpr int kServiceField = 1;
inline constexpr int kStatusField = 1;
enum Status : uint8_t { kServing = 1, kNotServing = 2, kServiceUnknown = 3 };

// For reflection: its FileDescriptorProto, as text.
inline constexpr const char* kDescriptor = R"(
  name: "grpc/health/v1/health.proto"  package: "grpc.health.v1"  syntax: "proto3"
  message_type {
    name: "HealthCheckRequest"
    field { name: "service"  number: 1  label: LABEL_OPTIONAL  type: TYPE_STRING }
  }
  message_type {
    name: "HealthCheckResponse"
    field {
      name: "status"  number: 1  label: LABEL_OPTIONAL  type: TYPE_ENUM  type_name: "ServingStatus"
    }
    enum_type {
      name: "ServingStatus"
      value { name: "UNKNOWN"  number: 0 }
      value { name: "SERVING"  number: 1 }
      value { name: "NOT_SERVING"  number: 2 }
      value { name: "SERVICE_UNKNOWN"  number: 3 }
    }
  }
  service {
    name: "Health"
    method { name: "Check"  input_type: "HealthCheckRequest"  output_type: "HealthCheckResponse" }
    method {
      name: "Watch"  input_type: "HealthCheckRequest"  output_type: "HealthCheckResponse"
      server_streaming: true
    }
  }
)";

}  // namespace treesolve::health
