#include "formats/apps/app_names.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/text/file.h"
#include "formats/apps/yaml_scanner.h"
#include "formats/file_names.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

// The formulas may be broken, so they are searched and not parsed.
RE2 AroundName(const char* before, const char* after) {
  return {absl::StrCat(before, R"(\s*((?:\w|[^\x00-\x7f])+|'(?:[^'\n]|'')+')\s*)", after)};
}

std::vector<fs::path> SourcesIn(const fs::path& folder, bool deep) {
  std::vector<fs::path> sources;
  std::error_code error;
  if (deep) {
    for (const FoundFile& file : FindFiles({folder})) sources.push_back(file.path);
  } else {
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error))
      sources.push_back(entry->path());
  }
  std::erase_if(sources, [&](const fs::path& path) {
    return !IsAppSource(path) || !fs::is_regular_file(path, error);
  });
  return sources;
}

}  // namespace

void AppNames::AddObject(const std::string& name) { kinds.emplace(name, Symbol::kVariable); }

void AppNames::AddFormula(absl::string_view property, absl::string_view formula) {
  static const RE2 kVariable = AroundName(R"(\b(?:Set|Collect|ClearCollect)\()", ",");
  static const RE2 kField = AroundName("[{,]", ":");
  static const RE2 kValue = AroundName("(?m)(?:^|;)", ":?=");
  static const RE2 kFunction = AroundName("(?m)(?:^|;)", R"(\([^()]*\)\s*:\s*\w+\s*[={])");
  static const RE2 kUpdate(R"(\bUpdateContext\(\s*(\{[^{}]*))");
  const auto add_all = [this](re2::StringPiece text, const RE2& pattern, Symbol::Kind kind) {
    for (std::string name; RE2::FindAndConsume(&text, pattern, &name);) {
      if (name.starts_with('\''))
        name = absl::StrReplaceAll(name.substr(1, name.size() - 2), {{"''", "'"}});
      kinds.emplace(name, kind);
    }
  };
  re2::StringPiece text(formula.data(), formula.size());
  add_all(text, kVariable, Symbol::kVariable);
  if (property == kDefinitionsProperty) {
    add_all(text, kFunction, Symbol::kFunction);
    add_all(text, kValue, Symbol::kVariable);
  }
  for (re2::StringPiece record; RE2::FindAndConsume(&text, kUpdate, &record);)
    add_all(record, kField, Symbol::kVariable);
}

Dialect AppNames::ToDialect(bool is_old) const {
  Dialect dialect{"powerfx"};
  std::vector<Symbol>& symbols = dialect.context.symbols;
  for (const auto& [name, kind] : kinds) {
    if (!columns.contains(name)) symbols.push_back({name, kind});
  }
  for (const auto& [name, members] : columns) {
    const uint32_t table = symbols.size();
    symbols.push_back({name, Symbol::kTable});
    for (const Symbol& member : members) symbols.emplace_back(member).owner = table;
  }
  symbols.resize(std::min(symbols.size(), kMaxSymbols));
  // A property that is all comments is as good as an empty one.
  dialect.unwanted_codes = {"empty-formula"};
  if (is_old)
    dialect.unwanted_codes.insert(dialect.unwanted_codes.end(), {"retired-form", "bare-member"});
  return dialect;
}

Site SiteOfProperty(absl::string_view property, std::string formula, std::string place) {
  return {std::move(formula), std::move(place), 1,
          property == kDefinitionsProperty ? "definitions" : "expression"};
}

AppNames AppFolders::NamesAround(const fs::path& source, const std::string& locale) {
  std::error_code error;
  fs::path folder = fs::absolute(source, error).lexically_normal().parent_path();
  if (folder.filename() == "Components") folder = folder.parent_path();
  // A "Src" that holds no source itself is some repository's, and not one app's.
  for (fs::path above = folder; above.has_relative_path(); above = above.parent_path()) {
    if (above.filename() != "Src") continue;
    if (above != folder && !SourcesIn(above, /*deep=*/false).empty()) folder = above;
    break;
  }
  const std::lock_guard lock(mutex_);
  const auto [known, is_new] = by_folder_.try_emplace(folder);
  if (!is_new) return known->second;
  for (const fs::path& path : SourcesIn(folder, /*deep=*/folder.filename() == "Src")) {
    // One that cannot be read is reported when its own turn comes.
    const absl::StatusOr<TextFile> file = TextFile::Decode(ReadBytes(path).value_or(""), locale);
    if (!file.ok()) continue;
    const YamlOutline outline = ScanYaml(*file, IsOldAppSource(path));
    for (const std::string& name : outline.objects) known->second.AddObject(name);
    for (const YamlFormula& formula : outline.formulas)
      known->second.AddFormula(formula.property, formula.text);
  }
  return known->second;
}

void AppFolders::Forget() {
  const std::lock_guard lock(mutex_);
  by_folder_.clear();
}

}  // namespace lastmile
