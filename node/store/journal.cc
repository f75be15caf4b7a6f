#include "node/store/journal.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <optional>
#include <string>

#include "common/base/error.h"
#include "common/io/checksum.h"
#include "common/io/output_file.h"

namespace treesolve {
namespace {

constexpr size_t kWord = 4;
constexpr size_t kHeadBytes = 3 * kWord;
constexpr uint32_t kFollowsSync = uint32_t{1} << 31;

void AppendWord(uint32_t word, std::string& bytes) {
  for (size_t k = 0; k < kWord; ++k) bytes.push_back(static_cast<char>(word >> (8 * k)));
}

uint32_t WordAt(std::string_view bytes, size_t at) {
  uint32_t word = 0;
  for (size_t k = 0; k < kWord; ++k)
    word |= uint32_t{static_cast<uint8_t>(bytes[at + k])} << (8 * k);
  return word;
}

// It depends on the offset, so that a record's bytes pass for one only where they were written.
uint32_t HeadCrc(std::string_view head, size_t offset, uint32_t seed) {
  return Crc32(head.substr(0, 2 * kWord), seed ^ static_cast<uint32_t>(offset));
}

struct Record {
  std::string_view bytes;
  bool follows_sync = false;
};

std::optional<Record> RecordAt(std::string_view file, size_t offset, uint32_t seed) {
  const std::string_view rest = file.substr(offset);
  if (rest.size() < kHeadBytes || WordAt(rest, 2 * kWord) != HeadCrc(rest, offset, seed)) {
    return std::nullopt;
  }
  const uint32_t size = WordAt(rest, 0) & ~kFollowsSync;
  const std::string_view bytes = rest.substr(kHeadBytes, size);
  if (size == 0 || bytes.size() != size || Crc32(bytes) != WordAt(rest, kWord)) return std::nullopt;
  return Record{bytes, (WordAt(rest, 0) & kFollowsSync) != 0};
}

}  // namespace

JournalContents ReadJournal(std::string_view file, size_t start, uint32_t seed) {
  JournalContents contents{.records = {}, .end = start};
  while (const std::optional<Record> record = RecordAt(file, contents.end, seed)) {
    contents.records.push_back(record->bytes);
    contents.end += kHeadBytes + record->bytes.size();
  }
  // A power cut may leave a hole anywhere in what was not synced, but nowhere before that.
  for (size_t offset = contents.end + 1; offset < file.size(); ++offset) {
    const std::optional<Record> later = RecordAt(file, offset, seed);
    if (!later || !later->follows_sync) continue;
    throw BadInput(fmt::format(
        "it is damaged: the update at byte {} does not match its checksum, and others follow it",
        contents.end));
  }
  return contents;
}

Journal::Journal(const std::filesystem::path& path, size_t end, uint32_t seed)
    : path_(path), file_(path, O_WRONLY | O_APPEND), seed_(seed), end_(end) {
  if (!file_.is_open() || ftruncate(file_.fd(), static_cast<off_t>(end)) != 0) {
    throw Unwritable(path_, errno);
  }
}

void Journal::Append(std::string_view record) {
  std::string frame;
  AppendWord(static_cast<uint32_t>(record.size()) | (is_synced_ ? kFollowsSync : 0), frame);
  AppendWord(Crc32(record), frame);
  AppendWord(HeadCrc(frame, end_, seed_), frame);
  frame += record;
  if (!WriteAll(file_.fd(), frame)) {
    const int error = errno;
    CutAt(end_);
    throw Unwritable(path_, error);
  }
  end_ += frame.size();
  is_synced_ = false;
}

void Journal::Commit(std::string_view record) {
  // First, so that damage before this record is never taken for a torn end, and drops it.
  Sync();
  const size_t before = end_;
  Append(record);
  try {
    Sync();
  } catch (const Error&) {
    CutAt(before);
    throw;
  }
}

void Journal::Sync() {
  if (is_synced_) return;
  if (fsync(file_.fd()) != 0) {
    // Linux may now count the pages as written, so that a second try would succeed in vain.
    is_in_doubt_ = true;
    throw Unwritable(path_, errno);
  }
  is_synced_ = true;
}

bool Journal::is_usable() const {
  struct stat held {};
  struct stat named {};
  return !is_in_doubt_ && fstat(file_.fd(), &held) == 0 && stat(path_.c_str(), &named) == 0 &&
         held.st_dev == named.st_dev && held.st_ino == named.st_ino &&
         static_cast<size_t>(held.st_size) == end_;
}

void Journal::CutAt(size_t end) {
  end_ = end;
  if (ftruncate(file_.fd(), static_cast<off_t>(end)) != 0) is_in_doubt_ = true;
}

}  // namespace treesolve
