#include "common/io/growing_file.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <optional>
#include <system_error>
#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/encoding.h"

namespace treesolve {
namespace {

constexpr size_t kBlockBytes = size_t{1} << 16;
constexpr size_t kMostLineBytes = size_t{32} << 20;
// This much of each end of what was read tells a file that has grown from one that was rewritten.
constexpr size_t kWitnessBytes = 4096;

Error CannotRead(const std::filesystem::path& path) {
  const std::string cause = std::generic_category().message(errno);
  return BadInput(fmt::format("cannot read {}: {}", Printable(path.string()), cause));
}

struct stat StatusOf(const Descriptor& file) {
  struct stat status {};
  fstat(file.fd(), &status);
  return status;
}

size_t UnitBytes(const char* wide_encoding) {
  if (wide_encoding == nullptr) return 1;
  return std::string_view(wide_encoding).starts_with("UTF-16") ? 2 : 4;
}

uint32_t CodeOf(std::string_view unit, bool is_big_endian) {
  uint32_t code = 0;
  for (size_t i = 0; i < unit.size(); ++i) {
    code = code << 8 | static_cast<uint8_t>(unit[is_big_endian ? i : unit.size() - 1 - i]);
  }
  return code;
}

}  // namespace

GrowingFile::GrowingFile(const std::filesystem::path& path)
    : path_(path), file_(path, O_RDONLY | O_NONBLOCK) {
  if (!file_.is_open()) throw CannotRead(path);
  if (!S_ISREG(StatusOf(file_).st_mode)) {
    throw BadInput(Printable(path.string()) + " is not a regular file");
  }
}

bool GrowingFile::is_replaced() const {
  const struct stat ours = StatusOf(file_);
  struct stat named {};
  return stat(path_.c_str(), &named) == 0 && named.st_size > 0 &&
         (named.st_ino != ours.st_ino || named.st_dev != ours.st_dev);
}

bool GrowingFile::is_rewritten() const {
  return BytesAt(0, first_bytes_.size()) != first_bytes_ ||
         BytesAt(offset_ - std::ssize(last_bytes_), last_bytes_.size()) != last_bytes_;
}

double GrowingFile::modified() const {
  const timespec time = StatusOf(file_).st_mtim;
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

void GrowingFile::Read(const std::function<void(std::string_view, int64_t)>& take) {
  // A writer that is faster than we are must not hold us here.
  const int64_t end = StatusOf(file_).st_size;
  if (offset_ == 0) {
    constexpr size_t kTellingBytes = 4;
    if (std::cmp_less(end, kTellingBytes)) return;
    wide_encoding_ = DetectWideEncoding(BytesAt(0, kTellingBytes));
  }
  const size_t width = UnitBytes(wide_encoding_);
  const bool is_big_endian = width > 1 && std::string_view(wide_encoding_).ends_with("BE");
  while (offset_ < end) {
    std::string block = BytesAt(offset_, kBlockBytes);
    block.resize(block.size() - block.size() % width);
    // The block may be the middle of some other text.
    if (block.empty() || is_rewritten()) return;
    offset_ += std::ssize(block);
    first_bytes_ += block.substr(0, kWitnessBytes - first_bytes_.size());
    last_bytes_ += block;
    last_bytes_.erase(0, last_bytes_.size() - std::min(last_bytes_.size(), kWitnessBytes));

    size_t start = 0;
    for (size_t at = 0; at < block.size(); at += width) {
      const uint32_t code = CodeOf(std::string_view(block).substr(at, width), is_big_endian);
      const bool ends_pair = std::exchange(follows_return_, code == '\r') && code == '\n';
      if (code != '\n' && code != '\r' && code != 0) continue;
      partial_.append(block, start, at - start);
      // A power cut, or a truncation under a writer, leaves zeros. What they cut short is no line.
      if (code != 0 && !ends_pair) take(is_too_long_ ? kDamaged : Decoded(partial_), ++lines_);
      partial_.clear();
      is_too_long_ = false;
      start = at + width;
    }
    partial_.append(block, start);
    if (partial_.size() > kMostLineBytes) {
      is_too_long_ = true;
      partial_.clear();
    }
  }
}

std::string GrowingFile::BytesAt(int64_t offset, size_t count) const {
  std::string bytes(count, '\0');
  const ssize_t got = pread(file_.fd(), bytes.data(), count, offset);
  if (got < 0) throw CannotRead(path_);
  bytes.resize(got);
  return bytes;
}

std::string GrowingFile::Decoded(std::string_view bytes) const {
  const bool is_utf8 = wide_encoding_ == nullptr && IsUtf8(bytes);
  std::string text =
      is_utf8 ? std::string(bytes)
              : ToUtf8(bytes, wide_encoding_ != nullptr ? wide_encoding_ : kLegacyEncoding)
                    .value_or(std::string(kDamaged));
  while (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  return text;
}

}  // namespace treesolve
