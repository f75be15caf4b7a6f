#include "common/io/number.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace treesolve {
namespace {

std::optional<double> ParsePlain(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = fast_float::from_chars(text.data(), last, value);
  if (error == std::errc::invalid_argument || end != last) return std::nullopt;
  return value;
}

}  // namespace

std::optional<double> ParseReal(std::string_view text) {
  if (const std::optional<double> value = ParsePlain(text)) return value;
  std::string plain = WithAsciiMinus(text);
  std::ranges::replace_if(
      plain, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  return ParsePlain(plain);
}

std::string WithAsciiMinus(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::string_view next = text.substr(0, 3);
    const bool minus = next == "\u2212" || next == "\u2013" || next == "\u2011";
    plain += minus ? '-' : text.front();
    text.remove_prefix(minus ? next.size() : 1);
  }
  return plain;
}

bool IsFinite(Complex value) { return std::isfinite(value.real()) && std::isfinite(value.imag()); }

std::string FormatScalar(Complex value) {
  if (value.imag() == 0) return fmt::format("{}", value.real());
  return fmt::format("{}{:+}i", value.real(), value.imag());
}

}  // namespace treesolve
