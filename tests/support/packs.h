// The shipped packs, and scratch ones.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/pack/language.h"
#include "engine/repair.h"

namespace lastmile {

std::filesystem::path SourcePath(const std::string& relative);

// Loaded once. "recipe" is the small language of the examples.
std::shared_ptr<const Language> SharedPack(const std::string& id);
inline const Language& Pack(const std::string& id) { return *SharedPack(id); }

// Valid formulas of our own: the repairs of the pack's examples.
std::vector<std::string> ValidFormulas(const Language& language);

// Empty if the result keeps the engine's promise, and else what it breaks.
std::string BrokenPromise(const Language& language, const Request& request, const Result& result);

// The formula as its tree gives it back, or nothing if it has no tree.
std::optional<std::string> PrintedFromTree(const Language& language, const std::string& formula);

// Removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path Write(const std::string& name, const std::string& bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace lastmile
