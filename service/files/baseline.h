// The problems that somebody has seen, and wants set aside.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/problem.h"

namespace lastmile {

// A hash of its sheet, and of its formula without the references, so that it stays the same when
// rows are added above it. Its message has no part in it.
uint64_t IdentityOf(const Problem& problem);

// It holds no formula and no value. A problem is known by its file, its code and its identity.
class Baseline {
 public:
  // Its paths are relative to `folder`, and those that it is given are absolute.
  explicit Baseline(std::filesystem::path folder) : folder_(std::move(folder)) {}
  static absl::StatusOr<Baseline> Parse(const std::string& text, std::filesystem::path folder);

  void Add(const std::filesystem::path& file, const Problem& problem);
  std::string Text() const;

  // Marks as many as it lists. One that has spread to more cells is new.
  void MarkKnown(const std::filesystem::path& file, std::vector<Problem>* problems) const;

 private:
  struct Entry {
    std::string place;
    size_t count;
  };
  // The path, the code and the hash.
  using Key = std::tuple<std::string, std::string, std::string>;

  Key KeyOf(const std::filesystem::path& file, const Problem& problem) const;

  std::filesystem::path folder_;
  std::map<Key, std::vector<Entry>> entries_;
};

}  // namespace lastmile
