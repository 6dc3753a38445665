// Saves a training run, so that it can go on after it was killed.
#pragma once

#include <filesystem>

#include "absl/status/statusor.h"
#include "lastmile/pack/v1/pack.pb.h"

namespace lastmile {

using Checkpoint = pack::v1::Checkpoint;

// One of no rounds if there is no such file. Another run's is an error.
absl::StatusOr<Checkpoint> ReadCheckpoint(const std::filesystem::path& path, uint64_t run);
// Does nothing if the path is empty.
absl::Status WriteCheckpoint(const std::filesystem::path& path, Checkpoint checkpoint);

}  // namespace lastmile
