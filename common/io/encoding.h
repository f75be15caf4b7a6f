#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace treesolve {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
// What text of single bytes is taken for where it is not UTF-8.
inline constexpr const char* kLegacyEncoding = "WINDOWS-1252";

// The iconv name of the UTF-16 or UTF-32 encoding that a file's first bytes show, by a byte-order
// mark or by the zeros around ASCII characters. Null for an encoding of single bytes.
const char* DetectWideEncoding(std::string_view start);

// Converts to UTF-8. Empty if the bytes are not valid in `encoding`.
std::optional<std::string> ToUtf8(std::string_view bytes, const char* encoding);

}  // namespace treesolve
