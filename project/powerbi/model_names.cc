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
  // Tables come first, as the engine respells only the members of its earlier symbols.
  for (const OpenFile& file : files) {
    for (const ModelNames::Table& table : AsModelFile(file.document())->defined.tables) {
      if (tables.try_emplace(FoldCase(table.name), symbols.size()).second)
        symbols.push_back({table.name, Symbol::kTable});
    }
  }
  std::vector<std::string> expected;
  bool has_root = false;
  bool lacks_some = false;
  for (const OpenFile& file : files) {
    const ModelNames& defined = AsModelFile(file.document())->defined;
    has_root |= defined.is_root;
    lacks_some |= defined.lacks_some;
    absl::c_copy(defined.expected_tables, std::back_inserter(expected));
    for (const ModelNames::Table& table : defined.tables) {
      const uint32_t owner = tables.at(FoldCase(table.name));
      for (const ModelNames::Member& member : table.members)
        symbols.push_back({member.name, Symbol::kVariable, member.type, owner});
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

std::optional<Context> WithLooseNames(const Context& model, const std::vector<OpenFile>& files) {
  std::optional<Context> context;
  if (!model.complete) return context;
  for (const OpenFile& file : files) {
    for (const std::string& name : AsModelFile(file.document())->defined.loose) {
      if (!context) context = model;
      context->symbols.push_back({name, Symbol::kVariable, kDefinitionType});
    }
  }
  return context;
}

bool DefineSameModelNames(const Document& a, const Document& b) {
  return AsModelFile(a) == nullptr || AsModelFile(a)->defined == AsModelFile(b)->defined;
}

}  // namespace lastmile
