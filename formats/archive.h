// A zip archive in memory, as workbooks and packed apps are.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

struct zip;

namespace lastmile {

// A full sheet of a million rows unpacks to about half of this.
inline constexpr uint64_t kMostUnpackedBytes = uint64_t{1} << 30;

// For one thread at a time.
class Archive {
 public:
  using Entry = size_t;

  // The bytes must outlive it.
  static absl::StatusOr<Archive> Open(absl::string_view bytes);

  // By entry, with "/" between folders.
  const std::vector<std::string>& names() const { return names_; }
  // Letter case does not count.
  std::optional<Entry> Find(absl::string_view name) const;

  absl::Status Stream(Entry entry, absl::FunctionRef<absl::Status(absl::string_view)> take) const;
  absl::StatusOr<std::string> Read(Entry entry) const;

  // A new archive, with these parts in the place of its own or beside them. The other entries are
  // copied without being unpacked.
  absl::StatusOr<std::string> With(const std::map<std::string, std::string>& parts) const;

 private:
  absl::string_view bytes_;
  std::shared_ptr<zip> zip_;
  std::vector<std::string> names_;
  std::vector<uint64_t> sizes_;
  std::map<std::string, Entry> by_name_;
};

}  // namespace lastmile
