#include "engine/fixers/scopes.h"

#include "absl/strings/str_cat.h"
#include "engine/fixers/tokens.h"
#include "engine/syntax/area.h"

namespace lastmile {

void MendMisnamed(Fixer& fixer, const MeaningFault& fault) {
  const Formula& formula = fixer.formula;
  Token token = formula.TokenOf(fault.node);
  const Span span = NameOf(fixer.language, formula.source, token).span;
  for (const auto& [local, match] :
       fault.among != nullptr
           ? fault.among->Like(fault.name, Speller::kMoreSlips)
           : fixer.binding.LocalsLike(fault.node, fault.name, Speller::kMoreSlips)) {
    if (match.distance >= 1)
      fixer.Add(kSpelling, {{span, local->name}}, match.distance - 1, !match.plain);
  }
  // The beam mends a token that has a fault, but cannot see one that was excused.
  token.fault = token.excused;
  if (token.fault == NameFault::kNone) return;
  for (Proposal& proposal : ProposeForToken(formula.setting(), formula.source, token))
    fixer.Add(std::move(proposal));
}

void AddOwner(Fixer& fixer, const MeaningFault& fault) {
  const ContextIndex& context = fixer.formula.setting().context();
  const Span whole = fixer.SpanOf(fault.node);
  const Span name = fixer.TokenOf(fault.node);
  const absl::Span<const uint32_t> members = context.MembersNamed(fault.name);
  const bool has_rows = fixer.language.family == Family::kGrid;
  for (const uint32_t member : members) {
    const Symbol& owner = context.symbol(context.symbol(member).owner.value_or(0));
    const auto offer = [&](const std::string& before, const char* after, float extra, bool guess) {
      fixer.Add(kQualifyName, {{{whole.start, name.start}, before}, {{name.end, name.end}, after}},
                extra, guess);
    };
    const std::string written = fixer.Written(owner.name);
    if (owner.kind == Symbol::kSheet) {
      const std::string& quote = fixer.language.syntax.name_quote;
      // Without quotes, a sheet such as Q1 would be a cell.
      offer(absl::StrCat(Area::Parse(written) ? absl::StrCat(quote, written, quote) : written, "!"),
            "", 0, members.size() > 1);
      continue;
    }
    const bool wants_all = !has_rows || fixer.formula.ParameterOf(fault.node).gathers;
    offer(written + "[", "]", wants_all ? 0 : kOtherExtentCost, members.size() > 1 || !wants_all);
    // A file holds this row's cell in a longer form.
    if (has_rows && !fixer.formula.names().form().stored)
      offer(written + "[@", "]", wants_all ? kOtherExtentCost : 0, true);
  }
}

}  // namespace lastmile
