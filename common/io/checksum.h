#pragma once

#include <cstdint>
#include <string_view>

namespace treesolve {

// The CRC-32 of zlib and gzip. To go on from earlier bytes, pass their checksum as `start`.
uint32_t Crc32(std::string_view bytes, uint32_t start = 0);

}  // namespace treesolve
