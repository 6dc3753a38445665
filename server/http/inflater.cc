#include "server/http/inflater.h"

#include <array>

#include "engine/status_macros.h"

namespace lastmile {

Inflater::Inflater() {
  constexpr int kEitherHeader = 32;
  inflateInit2(&stream_, MAX_WBITS + kEitherHeader);
}

Inflater::~Inflater() { inflateEnd(&stream_); }

absl::Status Inflater::Add(absl::string_view part,
                           absl::FunctionRef<absl::Status(absl::string_view)> take) {
  std::array<char, 16 << 10> unpacked;
  stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(part.data()));
  stream_.avail_in = part.size();
  do {
    // Gzip allows one packed part after another.
    if (is_whole_ && stream_.avail_in > 0) inflateReset(&stream_);
    stream_.next_out = reinterpret_cast<Bytef*>(unpacked.data());
    stream_.avail_out = unpacked.size();
    const int result = inflate(&stream_, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR) {
      return absl::InvalidArgumentError("the body is not compressed as Content-Encoding says");
    }
    is_whole_ = result == Z_STREAM_END;
    LASTMILE_RETURN_IF_ERROR(take({unpacked.data(), unpacked.size() - stream_.avail_out}));
  } while (stream_.avail_out == 0 || (is_whole_ && stream_.avail_in > 0));
  return absl::OkStatus();
}

absl::Status Inflater::Finish() const {
  return is_whole_ ? absl::OkStatus()
                   : absl::InvalidArgumentError("the compressed body is cut short");
}

}  // namespace lastmile
