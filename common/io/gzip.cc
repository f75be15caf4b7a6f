#include "common/io/gzip.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "common/base/error.h"

namespace treesolve {

std::string Gzip(std::string_view bytes) {
  constexpr int kGzipWindow = MAX_WBITS + 16;
  constexpr int kMemoryLevel = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, kGzipWindow, kMemoryLevel,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw Failure("there is not enough memory to compress a file");
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, deflateEnd);

  std::string packed;
  std::array<Bytef, 1 << 14> block;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    const size_t offered = std::min(bytes.size(), block.size());
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = offered;
    stream.next_out = block.data();
    stream.avail_out = block.size();
    status = deflate(&stream, offered == bytes.size() ? Z_FINISH : Z_NO_FLUSH);
    if (status < Z_OK) throw Failure("zlib could not compress a file");
    bytes.remove_prefix(offered - stream.avail_in);
    packed.append(block.data(), stream.next_out);
  }
  return packed;
}

}  // namespace treesolve
