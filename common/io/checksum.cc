#include "common/io/checksum.h"

#include <zlib.h>

namespace treesolve {

uint32_t Crc32(std::string_view bytes, uint32_t start) {
  return crc32_z(start, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace treesolve
