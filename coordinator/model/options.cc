#include "coordinator/model/options.h"

#include <algorithm>
#include <string_view>
#include <unordered_set>

#include "common/base/error.h"
#include "common/base/text.h"

namespace treesolve {
namespace {

void Require(bool holds, const std::string& message) {
  if (!holds) throw BadInput(message);
}

void CheckRanges(const SolveOptions& options) {
  ForEachOption(options, [&](auto, const auto& value, const OptionSpec& spec) {
    if constexpr (std::is_constructible_v<std::optional<double>, decltype(value)>) {
      const std::optional<double> number(value);
      if (!number || spec.allows == nullptr || spec.allows(*number)) return;
      throw BadInput(FlagAt(options, &value) + " " + spec.rule);
    }
  });
  const std::string& lower = Flag(&SolveOptions::lower);
  const std::string& upper = Flag(&SolveOptions::upper);
  Require(std::isfinite(options.lower.value_or(0)) && std::isfinite(options.upper.value_or(0)),
          lower + " and " + upper + " must be finite");
  Require(!options.lower || !options.upper || *options.lower <= *options.upper,
          lower + " must not be above " + upper);
  Require(!options.omega || !options.find_omega, "give omega or find_omega, not both");
}

void CheckBounds(const std::vector<UnknownBounds>& all) {
  const std::string prefix = Flag(&SolveOptions::bounds) + ": ";
  std::unordered_set<std::string_view> seen;
  for (const UnknownBounds& bounds : all) {
    if (const std::string fault = FaultOf(bounds); !fault.empty()) throw BadInput(prefix + fault);
    if (seen.insert(bounds.unknown).second) continue;
    throw BadInput(prefix + "the unknown " + Quoted(bounds.unknown) + " is given twice");
  }
}

const char* Impairment(const SolveOptions& options) {
  if (options.injection.disperse > 0) return Flag(&Injection::disperse).c_str();
  if (options.injection.pool > 0) return Flag(&Injection::pool).c_str();
  return options.wire != Wire::kF64 ? Flag(&SolveOptions::wire).c_str() : nullptr;
}

}  // namespace

Choices<Method> ChoicesOf(Method) {
  return {{"auto", Method::kAuto},
          {"kaczmarz", Method::kKaczmarz},
          {"kaczmarz-cg", Method::kKaczmarzCg},
          {"cgls", Method::kCgls},
          {"qr", Method::kQr}};
}

Choices<OnLoss> ChoicesOf(OnLoss) {
  return {{"continue", OnLoss::kContinue}, {"fail", OnLoss::kFail}};
}

Choices<Robust> ChoicesOf(Robust) {
  return {{"none", Robust::kNone}, {"reject", Robust::kReject}, {"huber", Robust::kHuber}};
}

Choices<Projection> ChoicesOf(Projection) {
  return {{"rows", Projection::kRows}, {"block", Projection::kBlock}};
}

Choices<Wire> ChoicesOf(Wire) {
  return {{"f64", Wire::kF64}, {"f32", Wire::kF32}, {"q16", Wire::kQ16}, {"q8", Wire::kQ8}};
}

Choices<ErrorModel> ChoicesOf(ErrorModel) {
  using enum ErrorModel;
  return {{"sphere", kSphere}, {"gaussian", kGaussian}, {"bias", kBias}};
}

const std::string& FlagAt(const SolveOptions& options, const void* member) {
  const std::string* found = nullptr;
  ForEachOption(options, [&](auto field, const auto& value, const OptionSpec& spec) {
    // Each field has a type of its own, and so a static of its own.
    static const std::string flag = [&] {
      std::string name = field.name;
      std::ranges::replace(name, '_', '-');
      return spec.flag.empty() ? "--" + name : spec.flag;
    }();
    if (&value == member) found = &flag;
  });
  if (found == nullptr) throw std::logic_error("ForEachOption has no row for this member");
  return *found;
}

const std::string& CommonBoundFlag(const FitOptions& options) {
  return Flag(options.lower ? &SolveOptions::lower : &SolveOptions::upper);
}

const std::string& StdErrorsFlag(const FitOptions& options) {
  return Flag(options.std_errors ? &SolveOptions::std_errors : &SolveOptions::estimates);
}

std::string FaultOf(const UnknownBounds& bounds) {
  if (bounds.unknown.empty()) return "there are bounds that name no unknown";
  const double lower = bounds.lower.value_or(-HUGE_VAL);
  const double upper = bounds.upper.value_or(HUGE_VAL);
  const std::string name = Quoted(bounds.unknown);
  if (std::isnan(lower) || std::isnan(upper)) {
    return "a bound of " + name + " is NaN; leave it out for no bound";
  }
  if (lower > upper) return "the lower bound of " + name + " is above its upper bound";
  if (lower == HUGE_VAL || upper == -HUGE_VAL)
    return "no finite value of " + name + " is in bounds";
  return "";
}

void Clamp(const SolveOptions& options, std::span<double> values) {
  if (!options.has_common_bound()) return;
  for (double& value : values) {
    value = std::clamp(value, options.lower.value_or(-HUGE_VAL), options.upper.value_or(HUGE_VAL));
  }
}

const char* KaczmarzOption(const SolveOptions& options) {
  if (const char* option = Impairment(options)) return option;
  if (options.omega || options.find_omega) return Flag(&SolveOptions::omega).c_str();
  return options.update ? Flag(&SolveOptions::update).c_str() : nullptr;
}

bool MayFactor(const SolveOptions& options) {
  return options.method == Method::kQr ||
         (options.method == Method::kAuto && KaczmarzOption(options) == nullptr);
}

void CheckOptions(const SolveOptions& options) {
  CheckRanges(options);
  CheckBounds(options.bounds);
  Method method = options.method;
  std::string name = Name(method);
  if (const char* option = KaczmarzOption(options); option != nullptr && method == Method::kAuto) {
    method = Method::kKaczmarz;
    name = std::string("kaczmarz, which ") + option + " selects,";
  }
  const auto refuse = [&](bool asked, const std::string& option, const std::string& reason) {
    Require(!asked, name + " cannot honour " + option + ": " + reason);
  };
  const std::string& damp = Flag(&SolveOptions::damp);
  const std::string& omega = Flag(&SolveOptions::omega);
  const bool factors = MayFactor(options);
  const bool projects = Projects(method);
  refuse(projects && options.damp > 0, damp,
         "it projects onto the equations and minimises nothing; use qr or cgls");
  if (!factors) {
    refuse(options.std_errors, Flag(&SolveOptions::std_errors),
           "they come from the factors of A; use qr");
    refuse(!options.bounds.empty(), Flag(&SolveOptions::bounds),
           "the best fit within bounds needs the factors of A; use qr");
    refuse(options.robust != Robust::kNone, Flag(&SolveOptions::robust),
           "it cannot change the weights of rows during a solve; use qr");
    refuse(options.estimates, Flag(&SolveOptions::estimates),
           "only the factors of A tell which unknowns are determined, and how well; use qr");
    refuse(options.residuals, Flag(&SolveOptions::residuals),
           "the scores of rows come from the factors of A; use qr");
  }
  refuse(!projects && (options.omega || options.update),
         options.omega ? omega : Flag(&SolveOptions::update),
         "it makes no Kaczmarz updates; use kaczmarz or kaczmarz-cg");
  refuse(!factors && method != Method::kKaczmarz && options.has_common_bound(),
         CommonBoundFlag(options),
         "clamping x is not linear; use kaczmarz, or qr for the best fit within the bounds");
  refuse(method != Method::kKaczmarz && options.find_omega, Flag(&SolveOptions::find_omega),
         "that searches for the best omega of the paper's method; use kaczmarz");
  if (const char* option = Impairment(options)) {
    refuse(method != Method::kKaczmarz, option,
           "it needs exact messages, and would give a wrong answer; use kaczmarz");
  }
  refuse(method == Method::kKaczmarzCg && options.omega.value_or(1) >= 2, omega + " of 2 or more",
         "its round is then not positive definite; use kaczmarz");
}

}  // namespace treesolve
