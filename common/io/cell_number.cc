#include "common/io/cell_number.h"

#include <algorithm>
#include <string>

#include "common/base/text.h"
#include "common/io/number.h"
#include "common/model/sigmas.h"

namespace treesolve {
namespace {

constexpr std::string_view kDigits = "0123456789";

size_t LeadingDigits(std::string_view text) {
  return std::min(text.find_first_not_of(kDigits), text.size());
}

// The mark between groups of digits that `text` starts with, or nothing.
std::string_view GroupMark(std::string_view text, char decimal_mark) {
  for (const std::string_view mark : {",", ".", " ", "'", "\u00a0", "\u202f", "\u2009", "\u2019"}) {
    if (text.starts_with(mark) && mark.front() != decimal_mark) return mark;
  }
  return {};
}

std::optional<double> ParsePart(std::string_view text, char decimal_mark) {
  std::string plain;
  const auto take = [&](size_t count) {
    plain += text.substr(0, count);
    text.remove_prefix(count);
  };
  if (text.starts_with('+') || text.starts_with('-')) take(1);
  text = TrimSpaces(text);
  const size_t digits = LeadingDigits(text);
  const bool may_be_grouped = digits >= 1 && digits <= 3 && text.front() != '0';
  take(digits);
  if (const std::string_view mark = GroupMark(text, decimal_mark);
      may_be_grouped && !mark.empty()) {
    while (text.starts_with(mark) && LeadingDigits(text.substr(mark.size())) == 3) {
      text.remove_prefix(mark.size());
      take(3);
    }
    // Nobody groups the digits before an exponent, so 1.234e5 shows a decimal point.
    if (text.find_first_of("eEdD") != std::string_view::npos) return std::nullopt;
  }
  if (text.starts_with(decimal_mark)) {
    plain += '.';
    text.remove_prefix(1);
  }
  if (text.find_first_of(".,") != std::string_view::npos) return std::nullopt;
  take(text.size());
  return ParseReal(plain);
}

// Where the last term of a sum starts: at the last sign that is not an exponent's.
size_t LastTermStart(std::string_view text) {
  for (size_t i = text.size(); i-- > 1;) {
    const bool exponent = std::string_view("eEdD").find(text[i - 1]) != std::string_view::npos;
    if ((text[i] == '+' || text[i] == '-') && !exponent) return i;
  }
  return 0;
}

}  // namespace

std::optional<Complex> ParseCell(std::string_view cell, char decimal_mark) {
  if (decimal_mark == '.') {
    if (const std::optional<double> value = ParseReal(cell)) return *value;
  }
  const std::string ascii = WithAsciiMinus(TrimSpaces(cell));
  std::string_view text = ascii;
  // NumPy brackets complex numbers. Around a real one, brackets are an accountant's minus.
  if (text.starts_with('(') && text.ends_with("j)")) text = text.substr(1, text.size() - 2);
  if (!text.ends_with('i') && !text.ends_with('j')) return ParsePart(text, decimal_mark);

  text.remove_suffix(1);
  const size_t start = LastTermStart(text);
  std::string imaginary(TrimSpaces(text.substr(start)));
  if (imaginary.empty() || imaginary == "+" || imaginary == "-") imaginary += '1';
  const std::optional<double> real =
      start == 0 ? 0.0 : ParsePart(text.substr(0, start), decimal_mark);
  const std::optional<double> imag = ParsePart(imaginary, decimal_mark);
  if (!real || !imag) return std::nullopt;
  return Complex(*real, *imag);
}

std::optional<char> DecimalMarkShownBy(std::string_view cell) {
  if (cell.find_first_of(".,") == std::string_view::npos) return std::nullopt;
  const bool with_point = ParseCell(cell, '.').has_value();
  if (with_point == ParseCell(cell, ',').has_value()) return std::nullopt;
  return with_point ? '.' : ',';
}

std::optional<Complex> OtherReading(std::string_view cell, char decimal_mark, bool is_trusted) {
  const char other = decimal_mark == '.' ? ',' : '.';
  if (is_trusted && cell.find(other) == std::string_view::npos) return std::nullopt;
  const std::optional<Complex> otherwise = ParseCell(cell, other);
  return otherwise == ParseCell(cell, decimal_mark) ? std::nullopt : otherwise;
}

bool IsNumber(std::string_view cell) { return ParseCell(cell, '.') || ParseCell(cell, ','); }

bool MeansMissing(std::string_view cell) {
  if (cell != "-" && cell.find_first_of("nN") == std::string_view::npos) return false;
  const std::string word = AsciiLowercase(cell);
  if (word == "na" || word == "#n/a" || word == "null" || word == "-") return true;
  return IsMissing(ParseCell(cell, '.').value_or(0));
}

bool MeansInfinity(std::string_view cell) {
  if (cell.starts_with('+')) cell.remove_prefix(1);
  const std::string word = AsciiLowercase(cell);
  return word == "inf" || word == "infinity" || word == "\u221e";
}

std::optional<PercentCell> SplitPercent(std::string_view cell) {
  const size_t sign = cell.find('%');
  if (sign == std::string_view::npos) return std::nullopt;
  const std::string_view before = TrimSpaces(cell.substr(0, sign));
  const std::string_view after = TrimSpaces(cell.substr(sign + 1));
  if (!after.empty()) {
    if (after.size() == 1 || after.front() != '+') return std::nullopt;
    return PercentCell{before, TrimSpaces(after.substr(1))};
  }
  const size_t plus = LastTermStart(before);
  if (plus == 0) return PercentCell{before, {}};
  if (before[plus] != '+') return std::nullopt;
  return PercentCell{TrimSpaces(before.substr(plus + 1)), TrimSpaces(before.substr(0, plus))};
}

}  // namespace treesolve
