#include "common/io/text_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/encoding.h"
#include "common/io/warning.h"

namespace treesolve {
namespace {

void RefuseBinary(const std::string& name, std::string_view start) {
  if (start.starts_with("PK\x03\x04") || start.starts_with("\xD0\xCF\x11\xE0")) {
    throw BadInput(name, 1, "this is a workbook or an archive, not text; save the sheet as CSV");
  }
  if (const size_t zero = start.find('\0'); zero != std::string_view::npos) {
    throw BadInput(name, 1 + std::ranges::count(start.substr(0, zero), '\n'),
                   "there is a zero byte here, so the file is damaged or is not text");
  }
}

// Line by line, because a file that two programs wrote to can hold both encodings.
std::string FromWindows1252(const std::string& name, std::string_view bytes) {
  std::string text;
  bool warned = false;
  for (int64_t number = 1; !bytes.empty(); ++number) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    if (IsUtf8(line)) {
      text += line;
      continue;
    }
    const std::optional<std::string> decoded = ToUtf8(line, kLegacyEncoding);
    if (!decoded) {
      throw BadInput(name, number, "the text is neither UTF-8 nor Windows-1252; save it as UTF-8");
    }
    if (!std::exchange(warned, true)) {
      Warn(name, number,
           fmt::format("the text is not UTF-8, so it is read as Windows-1252: {}; if that looks "
                       "wrong, save the file as UTF-8",
                       Quoted(decoded->substr(0, decoded->find_first_of("\r\n")))));
    }
    text += *decoded;
  }
  return text;
}

}  // namespace

TextFile::TextFile(const std::filesystem::path& path) : bytes_(path) {
  bytes_.Append(buffer_);
  if (const char* encoding = DetectWideEncoding(buffer_)) {
    AppendRest();
    std::optional<std::string> text = ToUtf8(buffer_, encoding);
    if (!text) throw Bad(fmt::format("the file starts as {} but is not valid in it", encoding));
    buffer_ = std::move(*text);
  }
  while (start().starts_with(kByteOrderMark)) position_ += kByteOrderMark.size();
  RefuseBinary(name(), start());
  if (buffer_.find('\n') == std::string::npos && buffer_.find('\r') < buffer_.size() - 1) {
    line_end_ = '\r';
  }
}

bool TextFile::NextLine(std::string_view& line) {
  size_t end = buffer_.find(line_end_, position_);
  while (end == std::string::npos) {
    buffer_.erase(0, std::exchange(position_, 0));
    const size_t searched = buffer_.size();
    if (searched > kMaxLineBytes) {
      throw BadInput(name(), line_ + 1,
                     fmt::format("the line is longer than the limit of {} bytes", kMaxLineBytes));
    }
    end = bytes_.Append(buffer_) ? buffer_.find(line_end_, searched) : searched;
    if (buffer_.empty()) return false;
  }
  line = {buffer_.data() + position_, end - position_};
  while (line.ends_with('\r')) line.remove_suffix(1);
  position_ = std::min(end + 1, buffer_.size());
  ++line_;
  return true;
}

std::string TextFile::ReadAll() {
  AppendRest();
  buffer_.erase(0, std::exchange(position_, 0));
  std::string text = std::exchange(buffer_, {});
  RefuseBinary(name(), text);
  if (IsUtf8(text)) return text;
  return FromWindows1252(name(), text);
}

Error TextFile::Bad(std::string_view cause) const {
  return BadInput(name(), std::max<int64_t>(line_, 1), cause);
}

void TextFile::AppendRest() {
  const auto check = [&](size_t size) {
    if (size <= kMaxTextBytes) return;
    throw Bad(fmt::format("the text is longer than the limit of {} bytes", kMaxTextBytes));
  };
  check(bytes_.known_size());
  // With room for the block that finds the end.
  buffer_.reserve(bytes_.known_size() + ByteReader::kBlockBytes);
  while (bytes_.Append(buffer_)) check(buffer_.size());
}

}  // namespace treesolve
