// The languages on offer, each with its models.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/model.h"
#include "engine/repair.h"

namespace lastmile {

class ModelPool;
class PoFiles;

struct ServedLanguage {
  std::shared_ptr<const Language> language;
  std::shared_ptr<Model> model;  // Null if it works symbolically.
  std::string version;
  std::shared_ptr<PoFiles> translations = {};  // Those in the pack's own folders.
};

struct CatalogOptions {
  std::filesystem::path folder;  // Of packs. Empty means those that came with the program.
  bool models = true;
  std::string device = "auto";
  std::string backend = "auto";  // Or "torch", or "eigen".
  // Packs, or folders of them, beside those. One with the same id takes the other's place.
  std::vector<std::filesystem::path> added = {};
  std::function<void(const std::string& what, const std::string& cause)> warn = {};
  // For a command that shows messages: their tongue. A request names its own.
  std::string message_locale = {};
};

// Whether the models run on libtorch, and so on a pool. "auto" means only on a GPU.
absl::StatusOr<bool> UsesTorch(const CatalogOptions& options);

// The folder of the packs that came with the program.
std::filesystem::path BuiltInPacks();

// Immutable, so a reload makes a new one and calls under way keep the old.
class Catalog {
 public:
  explicit Catalog(std::vector<ServedLanguage> languages) : languages_(std::move(languages)) {}

  // Models that use libtorch are loaded on first need, and run on `pool`.
  // With `only`, other packs are
  // passed over if a folder has that name.
  static absl::StatusOr<std::shared_ptr<const Catalog>> Load(const CatalogOptions& options,
                                                             ModelPool* pool,
                                                             absl::string_view only = "");

  // Loads the models, and repairs each rule's examples so that no caller meets cold caches.
  absl::Status Warm() const;

  const std::vector<ServedLanguage>& languages() const { return languages_; }
  absl::StatusOr<const ServedLanguage*> Find(absl::string_view id) const;

 private:
  std::vector<ServedLanguage> languages_;
};

// The packs in a folder, or the folder itself if it is one.
absl::StatusOr<std::vector<std::filesystem::path>> FindPacks(std::filesystem::path folder);

}  // namespace lastmile
