#include "coordinator/serve/messages.h"

#include <google/protobuf/reflection.h>

#include <map>
#include <tuple>

#include "common/base/error.h"
#include "common/base/vectors.h"
#include "treesolve/v1/coordinator.pb.h"

namespace treesolve {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

// Protobuf's reflection has methods of its own for each type.
template <typename T>
constexpr auto AccessorsOf() {
  using R = Reflection;
  if constexpr (std::is_same_v<T, bool>) {
    return std::tuple(&R::GetBool, &R::SetBool, &R::AddBool);
  } else if constexpr (std::is_same_v<T, int32_t>) {
    return std::tuple(&R::GetInt32, &R::SetInt32, &R::AddInt32);
  } else if constexpr (std::is_same_v<T, int64_t>) {
    return std::tuple(&R::GetInt64, &R::SetInt64, &R::AddInt64);
  } else if constexpr (std::is_same_v<T, uint64_t>) {
    return std::tuple(&R::GetUInt64, &R::SetUInt64, &R::AddUInt64);
  } else if constexpr (std::is_same_v<T, double>) {
    return std::tuple(&R::GetDouble, &R::SetDouble, &R::AddDouble);
  } else {
    // Newer releases overload the setters.
    using Setter = void (R::*)(Message*, const FieldDescriptor*, std::string) const;
    return std::tuple(&R::GetString, static_cast<Setter>(&R::SetString),
                      static_cast<Setter>(&R::AddString));
  }
}

const FieldDescriptor* FieldOf(const Message& message, const std::string& name) {
  const FieldDescriptor* field = message.GetDescriptor()->FindFieldByName(name);
  if (field != nullptr) return field;
  throw Failure(std::string(message.GetTypeName()) + " lacks the field " + name);
}

template <typename T>
void Read(const v1::SolveRequest& request, const FieldDescriptor* field, T& option) {
  const Reflection& reflection = *request.GetReflection();
  if constexpr (List<T>) {
    const auto items = reflection.GetRepeatedFieldRef<typename T::value_type>(request, field);
    if (!items.empty()) option.clear();
    for (const auto& item : items) option.push_back(item);
  } else if (!reflection.HasField(request, field)) {
    return;
  } else if constexpr (Optional<T>) {
    Read(request, field, option.emplace());
  } else if constexpr (Choice<T>) {
    option = Choose(reflection.GetString(request, field), ChoicesOf(option),
                    std::string(field->name()) + ": ");
  } else {
    option = (reflection.*std::get<0>(AccessorsOf<T>()))(request, field);
  }
}

// The start takes two fields.
void Read(const v1::SolveRequest& request, const FieldDescriptor*, std::optional<NamedVector>& x0) {
  std::map<std::string, Complex> values;
  for (const auto& [name, value] : request.x0()) values[name].real(value);
  for (const auto& [name, value] : request.x0_imag()) values[name].imag(value);
  if (values.empty()) return;
  x0.emplace().source = "x0";
  for (const auto& [name, value] : values) {
    x0->names.push_back(name);
    x0->values.push_back(value);
  }
  if (!AllFinite(x0->values.real) || !AllFinite(x0->values.imag)) {
    throw BadInput("x0: it holds NaN or infinity");
  }
}

void Read(const v1::SolveRequest& request, const FieldDescriptor*,
          std::vector<UnknownBounds>& all) {
  using Given = v1::UnknownBounds;
  if (!request.bounds().empty()) all.clear();
  for (const Given& given : request.bounds()) {
    UnknownBounds& bounds = all.emplace_back();
    bounds.unknown = given.unknown();
    if (given.optional_lower_case() == Given::kLower) bounds.lower = given.lower();
    if (given.optional_upper_case() == Given::kUpper) bounds.upper = given.upper();
  }
}

void WriteRecord(const auto& record, Message& message);

// Sets the field, or adds to it if it is repeated.
template <typename T>
void Write(const T& value, Message& message, const FieldDescriptor* field) {
  const Reflection& reflection = *message.GetReflection();
  if constexpr (Optional<T>) {
    if (value) Write(*value, message, field);
  } else if constexpr (List<T>) {
    for (const auto& item : value) Write(item, message, field);
  } else if constexpr (Choice<T>) {
    Write(std::string(Name(value)), message, field);
  } else if constexpr (Plain<T>) {
    const auto [get, set, add] = AccessorsOf<T>();
    (reflection.*(field->is_repeated() ? add : set))(&message, field, value);
  } else {
    WriteRecord(value, field->is_repeated() ? *reflection.AddMessage(&message, field)
                                            : *reflection.MutableMessage(&message, field));
  }
}

void WriteRecord(const auto& record, Message& message) {
  ForEachField(record, [&](auto field, const auto& value, auto...) {
    Write(value, message, FieldOf(message, field.name));
  });
}

}  // namespace

SolveOptions FromProto(const v1::SolveRequest& request, SolveOptions options) {
  // A request that chooses the method also chooses how it is tuned.
  if (!request.method().empty()) static_cast<MethodOptions&>(options) = {};
  ForEachOption(options, [&](auto field, auto& option, const OptionSpec&) {
    Read(request, FieldOf(request, field.name), option);
  });
  return options;
}

void ToProto(const Summary& summary, v1::SolveResult& result) { WriteRecord(summary, result); }

}  // namespace treesolve
