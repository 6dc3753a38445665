#include "engine/stored/convert.h"

#include "engine/stored/arrays.h"
#include "engine/stored/localize.h"
#include "engine/stored/to_screen.h"
#include "engine/stored/to_stored.h"

namespace lastmile {
namespace {

// Some screens put an old array formula in braces, which are no part of it.
Edits DropBraces(const Formula& formula) {
  const Token& first = formula.tokens[0];
  const bool is_braced = formula.language().terminals[first.terminal].nesting > 0 &&
                         formula.source.text[first.span.end - 1] == '=';
  if (!is_braced) return {};
  return {{first.span, "="}, {formula.tokens[formula.tokens.size() - 2].span, ""}};
}

Conversion Converted(const Formula& formula, Edits edits) {
  for (Edit& edit : edits) edit = {edit.span, std::move(edit.replacement)};
  std::string text = ApplyEdits(formula.source.text, edits);
  return {std::move(text), std::move(edits), ArraysIn(formula).need != ArrayUse::kNone};
}

}  // namespace

std::optional<Conversion> ConvertToStored(const Formula& formula, const Setting& stored,
                                          std::vector<Diagnostic>* faults) {
  const Edits braces = DropBraces(formula);
  const Formula plain = formula.Edited(braces);
  const Edits edits = ComposeEdits(braces, plain.source.text, ToLocale(plain, Locale()));
  const Formula english(stored, ApplyEdits(formula.source.text, edits));
  const std::vector<Respelling> all =
      english.valid() ? FindRespellings(english) : std::vector<Respelling>();
  const std::optional<Candidate> respelt = Respell(english, all);
  if (respelt) {
    Conversion conversion =
        Converted(formula, ComposeEdits(edits, english.source.text, respelt->edits));
    conversion.dynamic_array |= !braces.empty();
    return conversion;
  }
  *faults = RefusalsOf(english, all);
  if (faults->empty()) {
    faults->push_back(
        WordedFault({}, kScreenForm, Say("screen-form", "A file cannot hold this formula")));
  }
  if (!edits.empty() || faults->front().span.size() == 0)
    faults->front().span = {0, static_cast<uint32_t>(formula.source.text.size())};
  return std::nullopt;
}

Conversion ConvertToScreen(const Formula& formula, const Setting& usual, const Locale& locale) {
  const Edits english = ToLocale(formula, Locale());
  const Formula read(usual, ApplyEdits(formula.source.text, english));
  const Edits edits =
      ComposeEdits(english, read.source.text, read.has_tree() ? ToScreen(read) : Edits());
  const Formula shown(usual, ApplyEdits(formula.source.text, edits));
  return Converted(formula, ComposeEdits(edits, shown.source.text, ToLocale(shown, locale)));
}

}  // namespace lastmile
