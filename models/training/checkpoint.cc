#include "models/training/checkpoint.h"

#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "engine/text/file.h"
#include "engine/text/hash.h"
#include "models/training/atomic_write.h"

namespace lastmile {
namespace {

constexpr uint32_t kFormatVersion = 1;

uint64_t Checksum(const Checkpoint& checkpoint) {
  return HashText(checkpoint.learner(), HashText(checkpoint.best_weights(), checkpoint.rounds()));
}

}  // namespace

absl::StatusOr<Checkpoint> ReadCheckpoint(const std::filesystem::path& path, uint64_t run) {
  Checkpoint checkpoint;
  std::error_code error;
  if (!std::filesystem::exists(path, error)) {
    checkpoint.set_run(run);
    return checkpoint;
  }
  LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, ReadBytes(path));
  const auto refuse = [&path](const char* cause) {
    return absl::InvalidArgumentError(
        absl::StrCat(path.string(), ": ", cause, "; remove it to start afresh"));
  };
  const bool parsed = checkpoint.ParseFromString(bytes);
  if (parsed && checkpoint.format_version() > kFormatVersion)
    return refuse("the checkpoint needs a newer lastmile");
  if (!parsed || checkpoint.checksum() != Checksum(checkpoint))
    return refuse("the checkpoint is damaged");
  if (checkpoint.run() != run)
    return refuse("the checkpoint is of a run with other data or settings");
  return checkpoint;
}

absl::Status WriteCheckpoint(const std::filesystem::path& path, Checkpoint checkpoint) {
  if (path.empty()) return absl::OkStatus();
  checkpoint.set_format_version(kFormatVersion);
  checkpoint.set_checksum(Checksum(checkpoint));
  return WriteAtomically(path, checkpoint.SerializeAsString());
}

}  // namespace lastmile
