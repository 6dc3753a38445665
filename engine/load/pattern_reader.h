// Reads the patterns with holes that a pack's entries are written in.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/load/loader.h"
#include "engine/syntax/patterns/tree_matcher.h"

namespace lastmile {

// Fills in Language::holes.
void LoadHoles(Loader& loader);

// For one entry, whose pattern and fix share the names of their holes.
class PatternReader {
 public:
  explicit PatternReader(Loader& loader) : loader_(loader) {}

  Loader& loader() { return loader_; }

  PatternWord ReadWord(const std::string& word);
  TokenPattern ReadTokens(const std::string& pattern, const std::string& followed_by);
  // Null after a fault.
  std::shared_ptr<const TreePattern> ReadTree(const std::string& pattern);
  // The pattern must have been read.
  Fix ReadFix(const std::string& fix);
  uint8_t HoleNamed(const std::string& name);
  uint16_t ClassNamed(const std::string& name);

 private:
  uint8_t DeclareHole(const std::string& name);
  void AddSteps(const std::string& words, TokenPattern* pattern);
  std::string StandIn(uint16_t hole_class) const;

  Loader& loader_;
  Language& language_ = loader_.language;
  std::vector<std::string> holes_;
};

}  // namespace lastmile
