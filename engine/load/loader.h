// The steps that turn a pack's source into a Language, and what they share.
#pragma once

#include <memory>
#include <string>

#include "engine/pack/language.h"
#include "engine/pack/pack_source.h"

namespace lastmile {

// Each method reports what is wrong at `place`, and then returns something harmless.
class Loader {
 public:
  Loader(const PackSource& source, Language* language);

  const PackSource& source() const { return source_; }
  Language& language() { return *language_; }
  ErrorList& errors() { return errors_; }

  // An empty name gives kNoTerminal, or the type "any".
  Terminal TerminalNamed(const std::string& name, const std::string& place);
  Type TypeNamed(const std::string& name, const std::string& place);
  uint8_t ParameterNamed(const std::string& name, const std::string& place);
  // kNoFunction, and no fault, for a function that the pack does `without`.
  FunctionId FunctionNamed(const std::string& name, const std::string& place);
  uint8_t ModeNamed(const std::string& name);
  TagSet TagNamed(const std::string& name, const std::string& place);
  // One function, or for "@tag" all that have it.
  std::vector<FunctionId> FunctionsNamed(const std::string& name, const std::string& place);
  float Cost(float cost, const std::string& place);

  RE2::Options PatternOptions() const;
  std::string ExpandMacros(const std::string& pattern) const;
  // The pattern's macros must be expanded.
  std::unique_ptr<RE2> Compile(const std::string& pattern, const std::string& place,
                               bool longest = false);
  // Checks only the syntax now.
  Lazy<RE2> CompileLater(std::string pattern, const std::string& place);

 private:
  const PackSource& source_;
  Language* language_;
  ErrorList errors_;
  std::vector<std::pair<std::string, std::string>> macros_;
  std::vector<std::string> modes_ = {""};
};

// In the order in which they must run.
void LoadTypes(Loader& loader);
void LoadSyntax(Loader& loader);
void LoadEdits(Loader& loader);
void LoadNames(Loader& loader);
void LoadRules(Loader& loader);
void LoadForms(Loader& loader);
void LoadChecks(Loader& loader);
void LoadCosts(Loader& loader);
void LoadSignatures(Loader& loader);

// The pack's tokens, with the patterns that the form gives them.
std::shared_ptr<const Lexicon> LoadLexicon(Loader& loader, const pack::v1::Form& form);

}  // namespace lastmile
