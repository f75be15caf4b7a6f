// The command line, JSON, gRPC, Python and the installed API each have every option and result
// field.

#include <gmock/gmock.h>
#include <google/protobuf/reflection.h>
#include <treesolve/solve.h>

#include <array>
#include <cstdio>
#include <memory>
#include <nlohmann/json.hpp>
#include <set>

#include "coordinator/cli/solve_arguments.h"
#include "coordinator/serve/messages.h"
#include "coordinator/views/json.h"
#include "treesolve/v1/coordinator.pb.h"

namespace treesolve {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using NameSet = std::set<std::string>;

NameSet FieldsOf(const Descriptor& message) {
  NameSet names;
  for (int i = 0; i < message.field_count(); ++i) names.emplace(message.field(i)->name());
  return names;
}

// The names of the fields that are set, with those of nested messages as in "nodes.name".
void AddPaths(const Message& message, const std::string& prefix, NameSet& paths) {
  const auto& reflection = *message.GetReflection();
  std::vector<const FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const FieldDescriptor* field : fields) {
    const std::string path = prefix + std::string(field->name());
    paths.insert(path);
    if (field->message_type() == nullptr) continue;
    if (!field->is_repeated()) {
      AddPaths(reflection.GetMessage(message, field), path + ".", paths);
      continue;
    }
    for (const Message& item : reflection.GetRepeatedFieldRef<Message>(message, field)) {
      AddPaths(item, path + ".", paths);
    }
  }
}

void AddPaths(const nlohmann::json& json, const std::string& prefix, NameSet& paths) {
  if (!json.is_structured()) return;
  for (const auto& item : json.items()) {
    if (json.is_object()) paths.insert(prefix + item.key());
    AddPaths(item.value(), json.is_object() ? prefix + item.key() + "." : prefix, paths);
  }
}

// The names that an expression gives, in the Python package.
NameSet InPython(const std::string& expression) {
  const std::string command =
      "/usr/bin/python3 -B -c 'from treesolve import *; print(*" + expression + ")'";
  const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "r"), pclose);
  NameSet names;
  std::array<char, 100> word{};
  while (output && std::fscanf(output.get(), "%99s", word.data()) == 1) names.emplace(word.data());
  return names;
}

// No field has the value that protobuf takes for absence.
Summary FullSummary() {
  Summary summary;
  summary.status_reason = "why";
  summary.method_reason = "how";
  summary.omega = 1.5;
  summary.warnings = {"beware"};
  summary.rounds = 9;
  summary.omega_rounds = 4;
  summary.bytes = 100;
  summary.bytes_saved = -7;
  summary.seconds = 0.5;
  summary.x = {{"a"}, {{1}, {2}}, ""};
  summary.std_errors = {3};
  summary.residual_norm = 4;
  summary.error_estimate = 5;
  summary.rank = 1;
  summary.condition = 6;
  summary.noise = NoiseSummary{1, 2, 3, 4, 5, 6, 7, 8};
  summary.suspects = Suspects{{{"top", "r1", 1, 2}}, true, 3, {{"leaf", "r2", 0, NAN}}, 4};
  summary.suspects->tied = {{"top", "r4", 5, 2}};
  summary.unobserved = {"b"};
  summary.undetermined = std::vector<std::string>{"b", "c"};
  summary.undetermined_groups = {UndeterminedGroup{{"b", "c"}, 1}};
  summary.at_bound = {"a"};
  summary.chi_square = 7;
  summary.degrees_of_freedom = 2;
  summary.p_value = 0.25;
  summary.sigma_source = SigmaSource::kGiven;
  summary.rejected = {{"top", "r5", 8, 9}};
  summary.skipped = {{"leaf", "r6", RowState::kOff}};
  summary.residuals = {{"top", "r1", {3, 5}, {2, 1}, {1, 4}, 2, NAN, RowState::kSuspect}};
  summary.time = "2026-01-02T03:04:05.678Z";
  summary.nodes = {{"top", -1, 1, 2, 3, 4}, {"leaf", 0, 5, 6, 7, 8}};
  summary.missing = {"gone"};
  summary.excluded = {{"top", "r3"}, {"off", ""}};
  return summary;
}

// A value that no option has by default, as the command line and as a request would give it.
template <typename T>
std::string GiveSample(const T& option, v1::SolveRequest& request, const FieldDescriptor* field) {
  const auto& reflection = *request.GetReflection();
  if constexpr (Optional<T>) {
    return GiveSample(typename T::value_type(), request, field);
  } else if constexpr (Choice<T>) {
    reflection.SetString(&request, field, ChoicesOf(option).back().first);
    return ChoicesOf(option).back().first;
  } else if constexpr (List<T>) {
    reflection.AddString(&request, field, "a");
    return "a";
  } else if constexpr (std::is_same_v<T, bool>) {
    reflection.SetBool(&request, field, true);
    return "file.csv";  // A plain switch passes over its text.
  } else if constexpr (std::is_same_v<T, double>) {
    reflection.SetDouble(&request, field, 0.25);
    return "0.25";
  } else {
    if constexpr (std::is_same_v<T, int32_t>) reflection.SetInt32(&request, field, 7);
    if constexpr (std::is_same_v<T, int64_t>) reflection.SetInt64(&request, field, 7);
    if constexpr (std::is_same_v<T, uint64_t>) reflection.SetUInt64(&request, field, 7);
    return "7";
  }
}

// The member of `to` in the place that `member` has in `from`.
template <typename T>
const T& SameMember(const T& member, const SolveOptions& from, const SolveOptions& to) {
  const auto offset = reinterpret_cast<const char*>(&member) - reinterpret_cast<const char*>(&from);
  return *reinterpret_cast<const T*>(reinterpret_cast<const char*>(&to) + offset);
}

TEST(Parity, TheRequestAndPythonHaveEveryOptionAndNoOther) {
  NameSet names;
  const SolveOptions options;
  ForEachOption(options, [&](auto field, const auto&...) { names.insert(field.name); });
  EXPECT_EQ(InPython("Options.__annotations__"), names);
  names.insert("x0_imag");
  EXPECT_EQ(FieldsOf(*v1::SolveRequest::descriptor()), names);
}

TEST(Parity, AFlagAndItsRequestFieldSetTheSameValue) {
  const SolveOptions defaults;
  ForEachOption(defaults, [&]<typename T>(auto field, const T& option, const OptionSpec&) {
    SCOPED_TRACE(field.name);
    const std::string& spelling = FlagAt(defaults, &option);
    const size_t space = spelling.find(' ');
    SolveArguments command_line;
    const std::vector<Argument> arguments = command_line.Arguments();
    const auto argument = std::ranges::find(arguments, spelling.substr(0, space), &Argument::name);
    ASSERT_NE(argument, arguments.end());
    // The contents of files are compared by the tests of `serve`.
    if constexpr (!std::is_same_v<T, std::optional<NamedVector>> &&
                  !std::is_same_v<T, std::vector<UnknownBounds>>) {
      v1::SolveRequest request;
      const FieldDescriptor* in_request = request.GetDescriptor()->FindFieldByName(field.name);
      ASSERT_NE(in_request, nullptr);
      const std::string text = GiveSample(option, request, in_request);
      // Some options are refused unless this one is given.
      std::ranges::find(arguments, "--pool-error", &Argument::name)->set("0");
      argument->set(space == std::string::npos ? text : spelling.substr(space + 1));
      const SolveOptions by_flag = command_line.Read();
      const SolveOptions by_request = FromProto(request);
      EXPECT_NE(SameMember(option, defaults, by_flag), option);
      EXPECT_EQ(SameMember(option, defaults, by_flag), SameMember(option, defaults, by_request));
    }
  });
}

TEST(Parity, ARequestTellsABoundOfZeroFromNone) {
  v1::SolveRequest request;
  request.add_bounds()->set_unknown("p");
  request.mutable_bounds(0)->set_lower(0);
  request.add_bounds()->set_unknown("q");
  request.mutable_bounds(1)->set_upper(2);
  EXPECT_THAT(FromProto(request).bounds,
              testing::ElementsAre(UnknownBounds{"p", 0, {}}, UnknownBounds{"q", {}, 2}));
}

// A member that the installed header lacks does not compile. Its default must not drift either.
TEST(Parity, TheInstalledOptionsHaveTheSameDefaults) {
  const SolveOptions defaults;
  const api::SolveOptions installed;
  ForEachOption(defaults, [&]<typename T>(auto field, const T& option, const OptionSpec&) {
    const auto& member = field.in(installed);
    using Member = std::remove_cvref_t<decltype(member)>;
    if constexpr (std::is_same_v<Member, T>) {
      EXPECT_EQ(member, option) << field.name;
    } else if constexpr (std::is_same_v<Member, std::string>) {
      EXPECT_EQ(member, Name(option)) << field.name;
    } else if constexpr (List<Member>) {
      EXPECT_TRUE(member.empty()) << field.name;
    } else {
      EXPECT_EQ(member, Member()) << field.name;
    }
  });
}

TEST(Parity, JsonGrpcAndPythonHaveEveryResultField) {
  NameSet names;
  ForEachField(FullSummary(), [&](auto field, const auto&...) { names.insert(field.name); });
  EXPECT_EQ(FieldsOf(*v1::SolveResult::descriptor()), names);
  // Python derives the imaginary parts from a complex x.
  EXPECT_EQ(InPython(R"({*Result.__annotations__, Result.x_imag.fget.__name__} - {"history"})"),
            names);

  v1::SolveResult result;
  ToProto(FullSummary(), result);
  NameSet in_grpc;
  AddPaths(result, "", in_grpc);
  NameSet in_json;
  AddPaths(nlohmann::json::parse(SummaryJson(FullSummary())), "", in_json);
  EXPECT_EQ(in_grpc, in_json) << "FullSummary must set every field";
  EXPECT_THAT(in_json, testing::IsSupersetOf(names));
}

TEST(Parity, JsonKeepsItsOrderAndItsNulls) {
  EXPECT_EQ(
      SummaryJson(FullSummary()),
      R"({"status":"stopped","status_reason":"why","answer":"exact","method":"kaczmarz",)"
      R"("method_reason":"how","omega":1.5,"omega_rounds":4,"rounds":9,"bytes":100,)"
      R"("bytes_saved":-7,"seconds":0.5,"residual_norm":4.0,"error_estimate":5.0,"rank":1,)"
      R"("condition":6.0,"noise_floor":3.0,"noise_bound":6.0,"noise_norm_bound":7.0,)"
      R"("noise_drift":8.0,"error_norm":1.0,"depth":2,"radius":4.0,"norm":5.0,)"
      R"("warnings":["beware"],"missing":["gone"],"unobserved":["b"],)"
      R"("excluded":[{"node":"top","id":"r3"},{"node":"off","id":null}],)"
      R"("suspects":{"rows":[{"node":"top","id":"r1","residual":1.0,"score":2.0}],)"
      R"("unchecked":[{"node":"leaf","id":"r2"}],"unchecked_count":4,"standardised":true,)"
      R"("threshold":3.0,"tied":[{"node":"top","id":"r4","residual":5.0,"score":2.0}]},)"
      R"("nodes":[{"name":"top","parent":null,"rows":1,"residual_norm":2.0,)"
      R"("bytes":3,"revision":4},{"name":"leaf","parent":"top","rows":5,"residual_norm":6.0,)"
      R"("bytes":7,"revision":8}],"unknowns":["a"],"x":[1.0],"x_imag":[2.0],"std_error":[3.0],)"
      R"("undetermined_known":true,"undetermined":["b","c"],)"
      R"("undetermined_groups":[{"unknowns":["b","c"],"readings_needed":1}],"at_bound":["a"],)"
      R"("chi_square":7.0,"degrees_of_freedom":2,"p_value":0.25,"sigma_source":"given",)"
      R"("rejected":[{"node":"top","id":"r5","residual":8.0,"score":9.0}],)"
      R"("skipped":[{"node":"leaf","id":"r6","reason":"off"}],)"
      R"("residuals":[{"node":"top","id":"r1","reading":3.0,"fitted":2.0,"residual":1.0,)"
      R"("reading_imag":5.0,"fitted_imag":1.0,"residual_imag":4.0,"score":2.0,"detectable":null,)"
      R"("state":"suspect"}],"time":"2026-01-02T03:04:05.678Z"})"
      "\n");
  EXPECT_EQ(SummaryJson({}),
            R"({"status":"stopped","status_reason":"","answer":"exact","method":"kaczmarz",)"
            R"("method_reason":null,"omega":null,"rounds":0,"bytes":0,"seconds":0.0,)"
            R"("residual_norm":0.0,"error_estimate":null,"rank":null,"condition":null,)"
            R"("warnings":[],"missing":[],"unobserved":[],"excluded":[],"suspects":null,)"
            R"("nodes":[],"unknowns":[],"x":[],"undetermined_known":false,"undetermined":null,)"
            R"("undetermined_groups":null,"at_bound":[],"chi_square":null,)"
            R"("degrees_of_freedom":null,"p_value":null,"sigma_source":"estimated",)"
            R"("rejected":[],"skipped":[],"time":""})"
            "\n");
}

TEST(Flags, AreSpelledFromTheTable) {
  EXPECT_EQ(Flag(&SolveOptions::max_rounds), "--max-rounds");
  EXPECT_EQ(Flag(&SolveOptions::grace_seconds), "--grace");
  EXPECT_EQ(Flag(&SolveOptions::find_omega), "--omega auto");
  EXPECT_EQ(Flag(&Injection::pool), "--pool-error");
}

}  // namespace
}  // namespace treesolve
