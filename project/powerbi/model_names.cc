#include "project/powerbi/model_names.h"

#include <filesystem>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "engine/text/unicode.h"

namespace lastmile {

Context NamesOfModel(const std::vector<OpenFile>& files) {
  // Those that the caller allows.
  Context context = files[0].document().names;
  std::vector<Symbol>& symbols = context.symbols;
  absl::flat_hash_map<std::string, uint32_t> tables;  // Several files may each have a part of one.
  std::vector<std::string> expected;
  bool has_root = false;
  bool lacks_some = false;
  for (const OpenFile& file : files) {
    const ModelNames& defined = AsModelFile(file.document())->defined;
    has_root |= defined.is_root;
    lacks_some |= defined.lacks_some;
    absl::c_copy(defined.expected_tables, std::back_inserter(expected));
    for (const ModelNames::Table& table : defined.tables) {
      const auto [known, is_new] = tables.try_emplace(FoldCase(table.name), symbols.size());
      if (is_new) symbols.push_back({table.name, Symbol::kTable});
      for (const ModelNames::Member& member : table.members)
        symbols.push_back({member.name, Symbol::kVariable, member.type, known->second});
    }
    for (const std::string& name : defined.calendars)
      symbols.push_back({name, Symbol::kEnumeration});
    for (const auto& [name, least, most] : defined.functions)
      symbols.push_back({name, Symbol::kFunction, "", std::nullopt, least, most});
  }
  // One whose file is not there has members that nobody knows.
  for (const std::string& name : expected) {
    if (tables.try_emplace(FoldCase(name)).second) symbols.push_back({name, Symbol::kTable});
  }
  context.complete = has_root && !lacks_some && !tables.empty();
  return context;
}

bool DefineSameModelNames(const Document& a, const Document& b) {
  return AsModelFile(a) == nullptr || AsModelFile(a)->defined == AsModelFile(b)->defined;
}

}  // namespace lastmile
