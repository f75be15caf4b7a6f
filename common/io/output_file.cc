#include "common/io/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>
#include <tuple>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/io/descriptor.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kDraftPrefix = ".treesolve-";

// Where standard output is a file, replacing that would lose everything else that is printed.
bool IsStandardOutput(const fs::path& path) { return path == "/dev/stdout" || path == "/dev/fd/1"; }

// A device or a pipe cannot be replaced, only written to.
bool IsStream(const fs::path& path) {
  std::error_code absent;
  return fs::is_other(path, absent);
}

// The file to replace, so that a symbolic link stays a link.
fs::path FollowLinks(const fs::path& path) {
  constexpr int kMostLinks = 40;
  fs::path target = path;
  for (int i = 0; i < kMostLinks; ++i) {
    std::error_code not_a_link;
    const fs::path next = fs::read_symlink(target, not_a_link);
    if (not_a_link) return target;
    target = target.parent_path() / next;
  }
  throw Unwritable(path, ELOOP);
}

fs::path FolderOf(const fs::path& path) { return path.parent_path() / "."; }

// A new file beside its target, which is removed unless it takes the target's place.
class Draft {
 public:
  Draft(const fs::path& path, Readers readers)
      : is_secret_(readers == Readers::kOwnerOnly),
        shown_(path),
        target_(FollowLinks(path)),
        path_(FolderOf(target_) /
              fmt::format("{}{}-{:08x}", kDraftPrefix, getpid(), std::random_device()())),
        file_(path_, O_WRONLY | O_CREAT | O_EXCL, is_secret_ ? 0600 : 0666) {
    Require(file_.is_open());
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { unlink(path_.c_str()); }

  void Commit(std::string_view contents) {
    if (struct stat old{}; stat(target_.c_str(), &old) == 0) {
      // Only root may give a file away, and some file systems have no owners or permissions to
      // keep.
      if (fchown(file_.fd(), old.st_uid, old.st_gid) != 0) {
        std::ignore = fchown(file_.fd(), geteuid(), old.st_gid);
      }
      Require(is_secret_ || fchmod(file_.fd(), old.st_mode & ACCESSPERMS) == 0 || errno == EPERM);
    }
    Require(WriteAll(file_.fd(), contents));
    // Without this, a power cut could leave the new name on an empty file.
    Require(fsync(file_.fd()) == 0);
    Require(rename(path_.c_str(), target_.c_str()) == 0);
    const Descriptor folder(FolderOf(target_), O_RDONLY | O_DIRECTORY);
    if (!folder.is_open() || fsync(folder.fd()) == 0 || errno == EINVAL) return;
    // Every reader already sees the new file, so to throw would be to deny what has happened.
    const std::string cause = std::generic_category().message(errno);
    Log(LogLevel::kWarning,
        fmt::format("{}: it is written, but a power cut may undo that, since its folder cannot be "
                    "synced: {}; check the disk",
                    Printable(shown_.string()), cause));
  }

 private:
  void Require(bool done) const {
    if (!done) throw Unwritable(shown_, errno);
  }

  bool is_secret_;
  fs::path shown_;
  fs::path target_;
  fs::path path_;
  Descriptor file_;
};

void CheckTarget(const fs::path& path) {
  if (path.empty()) throw Failure("the name of an output file is empty");
  std::error_code absent;
  if (fs::is_directory(path, absent)) throw Unwritable(path, EISDIR);
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) throw Unwritable(path, errno);
}

}  // namespace

Error Unwritable(const fs::path& path, int error) {
  return Failure(fmt::format("{}: cannot be written: {}", Printable(path.string()),
                             std::generic_category().message(error)));
}

bool WriteAll(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(fd, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

void CheckWritable(const fs::path& path) {
  if (IsStandardOutput(path)) return;
  CheckTarget(path);
  if (IsStream(path)) return;
  const Draft trial(path, Readers::kAsBefore);
}

void RemoveDrafts(const fs::path& folder) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(kDraftPrefix)) fs::remove(entry, ignored);
  }
}

void WriteFileAtomically(const fs::path& path, std::string_view contents, Readers readers) {
  if (IsStandardOutput(path)) {
    if (std::fflush(stdout) != 0 || !WriteAll(STDOUT_FILENO, contents))
      throw Unwritable(path, errno);
    return;
  }
  CheckTarget(path);
  if (IsStream(path)) {
    const Descriptor stream(path, O_WRONLY);
    if (!stream.is_open() || !WriteAll(stream.fd(), contents)) throw Unwritable(path, errno);
  } else {
    Draft(path, readers).Commit(contents);
  }
}

}  // namespace treesolve
