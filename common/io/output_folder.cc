#include "common/io/output_folder.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <sstream>
#include <string_view>
#include <system_error>
#include <tuple>
#include <vector>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/checksum.h"
#include "common/io/output_file.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kListName = ".treesolve-files";

// By file name.
using Checksums = std::map<std::string, std::string>;

std::string Checksum(std::string_view bytes) {
  return fmt::format("{}-{:08x}", bytes.size(), Crc32(bytes));
}

Checksums ReadList(const fs::path& path) {
  Checksums list;
  std::ifstream file(path);
  for (std::string sum, name; file >> sum && std::getline(file.ignore(), name);) list[name] = sum;
  return list;
}

std::string FormatList(const Checksums& list) {
  std::string text;
  for (const auto& [name, sum] : list) text += fmt::format("{} {}\n", sum, name);
  return text;
}

bool MayReplace(const fs::path& path, std::string_view contents, std::string_view listed_sum) {
  std::error_code ignored;
  if (!fs::exists(path, ignored)) return true;
  if (!fs::is_regular_file(path, ignored)) return false;
  std::ostringstream old;
  old << std::ifstream(path, std::ios::binary).rdbuf();
  return old.view() == contents || Checksum(old.view()) == listed_sum;
}

void MakeFolder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error) return;
  throw Failure(fmt::format("{}: the folder cannot be made: {}", Printable(folder.string()),
                            error.message()));
}

// Those of the file and the folders above it, within `folder`, that do not exist. Outermost first.
std::vector<fs::path> Absent(fs::path folder, const fs::path& name) {
  std::vector<fs::path> absent;
  std::error_code ignored;
  for (const fs::path& part : name) {
    folder /= part;
    if (!fs::exists(folder, ignored)) absent.push_back(folder);
  }
  return absent;
}

void GiveToOwnerOfFolder(const fs::path& path) {
  if (struct stat folder{}; stat(path.parent_path().c_str(), &folder) == 0) {
    std::ignore = lchown(path.c_str(), folder.st_uid, folder.st_gid);
  }
}

}  // namespace

void WriteFolder(const fs::path& folder, const FolderContents& files, bool force,
                 const std::set<fs::path>& secrets) {
  if (folder.empty()) throw BadInput("the name of the output folder is empty");
  Checksums list = ReadList(folder / kListName);
  // What root adds to a folder that was written for another user must be of use to that user.
  const bool adds_for_owner = geteuid() == 0 && !list.empty();
  for (const auto& [name, contents] : files) {
    if (!force && !MayReplace(folder / name, contents, list[name])) {
      throw BadInput(
          fmt::format("{} was edited, or treesolve did not write it; choose another folder, or "
                      "pass --force to replace it",
                      Printable((folder / name).string())));
    }
    list[name] = Checksum(contents);
  }
  for (const auto& [name, contents] : files) {
    const auto added = adds_for_owner ? Absent(folder, name) : std::vector<fs::path>();
    MakeFolder((folder / name).parent_path());
    WriteFileAtomically(folder / name, contents,
                        secrets.contains(name) ? Readers::kOwnerOnly : Readers::kAsBefore);
    for (const fs::path& path : added) GiveToOwnerOfFolder(path);
  }
  WriteFileAtomically(folder / kListName, FormatList(list),
                      secrets.empty() ? Readers::kAsBefore : Readers::kOwnerOnly);
}

}  // namespace treesolve
