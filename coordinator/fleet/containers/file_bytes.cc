#include "coordinator/fleet/containers/file_bytes.h"

#include <fstream>
#include <sstream>
#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"

namespace treesolve {

std::string BytesOf(const std::filesystem::path& path) {
  std::ostringstream bytes;
  if (!(bytes << std::ifstream(path, std::ios::binary).rdbuf())) {
    throw Failure(Printable(path.string()) + ": cannot be read");
  }
  return std::move(bytes).str();
}

}  // namespace treesolve
