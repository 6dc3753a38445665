// A catalog of translations, in gettext's PO format.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "engine/text/wording.h"

namespace lastmile {

// Of how ids and holes are written. A catalog's header gives it as X-Lastmile-Format.
inline constexpr int kCatalogFormatVersion = 1;

class PoFile {
 public:
  // An error names the file and the line.
  static absl::StatusOr<PoFile> Read(const std::filesystem::path& path);

  // With its holes. It is empty unless an entry has both the id and the English, is not fuzzy, and
  // has no hole that the English lacks.
  absl::string_view Find(const Wording& wording) const;

 private:
  struct Entry;
  absl::Status Add(Entry entry);

  std::string plural_rule_ = "n != 1";
  // The plural forms, by the id and the English.
  absl::flat_hash_map<std::string, std::vector<std::string>> forms_;
};

// Keeps the catalogs that were read. Any thread may call it.
class PoFiles {
 public:
  // Null if there is no such file, or it cannot be read.
  std::shared_ptr<const PoFile> Find(const std::filesystem::path& path);

 private:
  std::mutex mutex_;
  std::map<std::string, std::set<std::string>> folders_;  // Each is listed once.
  // Only files that exist, since a caller chooses the name.
  std::map<std::string, std::shared_ptr<const PoFile>> files_;
};

}  // namespace lastmile
