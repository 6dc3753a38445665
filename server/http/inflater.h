// Unpacks a body that was sent with gzip or deflate.
#pragma once

#include <zlib.h>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace lastmile {

class Inflater {
 public:
  Inflater();
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater();

  // Hands on what the part unpacks to, a little at a time, until `take` gives an error.
  absl::Status Add(absl::string_view part, absl::FunctionRef<absl::Status(absl::string_view)> take);
  // Fails if the body ended before its checksum.
  absl::Status Finish() const;

 private:
  z_stream stream_ = {};
  bool is_whole_ = false;
};

}  // namespace lastmile
