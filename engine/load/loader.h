// The steps that turn a pack's source into a Language, and what they share.
#pragma once

#include <memory>
#include <string>

#include "engine/pack/language.h"
#include "engine/pack/pack_source.h"

namespace lastmile {

using Strings = google::protobuf::RepeatedPtrField<std::string>;

// Its index in the list, to which it is added if it is new.
size_t Intern(const std::string& name, std::vector<std::string>* list);
// The items that are not blank, without the white space around them.
std::vector<std::string> SplitList(absl::string_view text, char mark = ',');

// Each method reports what is wrong at the place of the entry that is being read, and then returns
// something harmless.
class Loader {
 public:
  Loader(const PackSource& source, Language* language);

  // Starts to read an entry.
  template <typename Value>
  const Value& At(const Placed<Value>& entry) {
    place_ = &entry.place;
    owner_ = &entry.owner;
    return entry.value;
  }

  // For a range-based loop that reads each of some entries in turn.
  template <typename Value>
  struct Walk {
    Walk begin() const { return *this; }
    const Placed<Value>* end() const { return last; }
    bool operator!=(const Placed<Value>* other) const { return next != other; }
    void operator++() { ++next; }
    const Value& operator*() const { return loader->At(*next); }

    Loader* loader;
    const Placed<Value>* next;
    const Placed<Value>* last;
  };
  template <typename Value>
  Walk<Value> Each(const Entries<Value>& entries) {
    return {this, entries.data(), entries.data() + entries.size()};
  }

  const std::string& place() const { return *place_; }
  template <typename... Parts>
  void Error(const Parts&... cause) {
    errors.Add(place(), cause...);
  }
  bool failed() const { return !errors.empty(); }

  // An empty name gives kNoTerminal, or the type "any".
  Terminal TerminalNamed(const std::string& name);
  Type TypeNamed(const std::string& name);
  Terminal RequiredTerminal(const std::string& name) {
    return TerminalNamed(name.empty() ? " " : name);
  }
  uint8_t ParameterNamed(const std::string& name);
  // kNoFunction, and no fault, for a function that the pack does `without`.
  FunctionId FunctionNamed(const std::string& name);
  uint8_t ModeNamed(const std::string& name) { return Intern(name, &modes_); }
  TagSet TagNamed(const std::string& name);
  // One function, or for "@tag" all that have it.
  std::vector<FunctionId> FunctionsNamed(const std::string& name);
  float Cost(float cost);
  // A message of the entry. Its id is the entry's pack and those `names` that are not empty. With
  // `fillings`, $X and $1 are holes, and are listed there.
  Wording Message(std::initializer_list<absl::string_view> names, absl::string_view text,
                  std::vector<Fix::Part>* fillings = nullptr) const;

  RE2::Options PatternOptions() const;
  std::string ExpandMacros(const std::string& pattern) const;
  // The pattern's macros must be expanded.
  std::unique_ptr<RE2> Compile(const std::string& pattern, bool longest = false);
  // As a pack gives it, with its macros. Null if it is empty.
  std::unique_ptr<RE2> CompileGiven(const std::string& pattern);
  // Checks only the syntax now.
  Lazy<RE2> CompileLater(std::string pattern);

  const PackSource& source;
  Language& language;
  ErrorList errors;

 private:
  const std::string* place_ = &source.id.place;
  const std::string* owner_ = &source.id.value;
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
