#include "engine/repair/safety/risks.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/types/span.h"
#include "engine/checks/findings.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

size_t CountQuotes(absl::string_view text) {
  return absl::c_count_if(ToCharacters(text), [](char32_t c) {
    return c == '"' || c == '\'' || c == '`' || (c > 0x7F && !IsWordCharacter(c));
  });
}

// Whether a pair of quotes comes or goes, which makes text of a name or a name of text. A name that
// exists may get the quotes that it needs.
bool Requotes(const Formula& typed, const Found& repair) {
  const Language& language = typed.language();
  const Edits& edits = repair.candidate.edits;
  const std::vector<Span> spans = SpansAfter(edits);
  size_t added = 0;
  size_t removed = 0;
  for (size_t i = 0; i < edits.size(); ++i) {
    if (language.IsOfReading(edits[i])) continue;
    const Token& token = repair.formula.tokens[repair.formula.TokenAt(spans[i].start)];
    const std::string name = NameOf(language, repair.formula.source, token).name;
    const bool exists = absl::StartsWith(token.span.In(repair.formula.source.text), "'") &&
                        typed.names().symbols().HasValueOrSheet(name);
    added += exists ? 0 : CountQuotes(edits[i].replacement);
    removed += exists ? 0 : CountQuotes(edits[i].span.In(typed.source.text));
  }
  return std::max(added, removed) - std::min(added, removed) > 1;
}

// Text and numbers that are right in one locale may be read otherwise in the next: "0,5" as a test,
// "TT.MM" as a format, and 1.000 as a thousand or as one.
bool LeavesLocalValues(const Found& repair) {
  static const RE2 kGrouped(R"([1-9]\d{0,2}\.\d{3})");
  static const RE2 kDecimalComma(R"([\d#],[\d#])");
  const auto translates = [](const Edit& edit) { return edit.rule == kTranslate; };
  if (absl::c_none_of(repair.candidate.edits, translates)) return false;
  const Language& language = repair.formula.language();
  const Source& source = repair.formula.source;
  return absl::c_any_of(repair.formula.tokens, [&](const Token& token) {
    if (token.called)
      return (repair.formula.names().function(token.function).tags & language.local_tag) != 0;
    if (token.terminal == language.syntax.number)
      return RE2::FullMatch(std::string(token.span.In(source.shadow)), kGrouped);
    return QuotedPart(language, source, token) &&
           RE2::PartialMatch(std::string(token.span.In(source.text)), kDecimalComma);
  });
}

// It is likelier a list or a remark than a formula.
bool IsLoneOperand(const Formula& mended) {
  const Syntax& syntax = mended.language().syntax;
  const Terminal terminal = mended.TokenOf(0).terminal;
  return mended.tree().root() == 1 && mended.tree()[0].kind == Node::kLeaf &&
         (terminal == syntax.number || terminal == syntax.name);
}

// An argument that computes where a range is wanted was likely meant so, as other functions allow
// that. Its brackets are all there, and moving them computes something else.
bool RegroupsArgument(const Formula& typed, const Edits& edits) {
  return typed.fault == Fault::kArgumentType && typed.has_tree() &&
         absl::c_any_of(edits, [](const Edit& edit) { return HasLoneBracket(edit.replacement); });
}

// A doubled slash may have made a comment of the bracket that seems to be lost.
bool HasBracketInComment(const Formula& typed) {
  uint32_t end = 0;
  return absl::c_any_of(typed.tokens, [&](const Token& token) {
    const Span gap = {std::exchange(end, token.span.end), token.span.start};
    return HasLoneBracket(gap.In(typed.source.text));
  });
}

// Those that are in no brackets within it.
int CountOuterOperators(const Tree& tree, NodeIndex expression) {
  int count = 0;
  for (uint32_t passed = 0; passed < tree[expression].size;) {
    const Node& part = tree[expression - passed];
    count += part.kind == Node::kInfix ? 1 : 0;
    passed += part.kind == Node::kInfix ? 1 : part.size;
  }
  return count;
}

// A call's new closer may as well stand before any operator of its last argument. The prior cannot
// judge that over several, since its slight liking for one scope adds up with each.
bool ClosesAfterOperators(const Formula& mended, const Tree& tree, Span added) {
  for (NodeIndex node = 1; node < tree.root(); ++node) {
    if (tree[node].kind == Node::kCall && tree[node].tokens.In(mended.tokens).end == added.end)
      return CountOuterOperators(tree, node - 1) > 1;
  }
  return false;
}

}  // namespace

namespace {

bool IsPartOfWord(char c) { return absl::ascii_isalnum(c) || c == '_' || c == kLetterByte; }

bool HasWordPart(absl::string_view shadow) { return absl::c_any_of(shadow, IsPartOfWord); }

// Whether a word goes on across the place.
bool IsInWord(const std::string& shadow, Span place) {
  return place.size() == 0 && place.start > 0 && IsPartOfWord(shadow[place.start - 1]) &&
         IsPartOfWord(shadow[place.start]);
}

bool Overlaps(Span edit, Span part) {
  return edit.size() == 0 ? edit.start > part.start && edit.start < part.end
                          : edit.start < part.end && part.start < edit.end;
}

// Whether the place is in a comment, which is all that lies between tokens but for white space.
bool IsInComment(const Formula& formula, Span place) {
  const size_t next = formula.TokenAt(place.start);
  const Span gap = {next == 0 ? 0 : formula.tokens[next - 1].span.end,
                    formula.tokens[next].span.start};
  const absl::string_view comment = absl::StripAsciiWhitespace(gap.In(formula.source.text));
  const auto start = static_cast<uint32_t>(comment.data() - formula.source.text.data());
  return absl::c_any_of(comment, absl::ascii_isgraph) &&
         Overlaps(place, {start, static_cast<uint32_t>(start + comment.size())});
}

// One edit, in the formula as typed and in the repair, where its place is `after`.
class EditRisks {
 public:
  EditRisks(const Formula& typed, const Formula& mended, const Edit& edit, Span after)
      : typed_(typed), mended_(mended), edit_(edit), after_(after) {}

  // A word for what the edit does beyond mending a mark or a spelling, or "".
  const char* Find() const {
    if (IsInComment(mended_, after_)) return "text";
    if (edit_.rule == kSpelling) return IsPlainRespelling() ? "" : "name";
    if (ChangesText()) return "text";
    if (MayBeAuthorsName() || MakesCall()) return "name";
    if (language_.IsOfReading(edit_)) return MakesTextOfName() ? "text" : "";
    if (HasWordPart(edit_.span.In(typed_.source.shadow)) ||
        HasWordPart(after_.In(mended_.source.shadow)) || ChangesNumber() || DropsPlaceOfOperand() ||
        InventsOperator() || DropsOperator())
      return "operand";
    if (DropsBracketOfValue()) return "bracket";
    if (ChoosesText()) return "text";
    return MakesName() || EnclosesName() || PartsReference() || MayUndoCall() ? "name" : "";
  }

 private:
  const TerminalInfo& InfoOf(const Token& token) const {
    return language_.terminals[token.terminal];
  }

  // It is a built-in, or in the context, or the formula has it elsewhere too.
  bool IsKnown(const Formula& formula, const Token& token) const {
    const std::string name = NameOf(language_, formula.source, token).name;
    const bool is_sheet = InfoOf(token).names == NameKind::kSheet;
    const SymbolIndex::Scope scope = is_sheet       ? SymbolIndex::kSheets
                                     : token.called ? SymbolIndex::kFunctions
                                                    : SymbolIndex::kValues;
    if ((token.called ? token.function >= kFirstBuiltIn : token.word != token.terminal) ||
        names_.symbols().Find(scope, name))
      return true;
    const absl::string_view text = token.span.In(formula.source.text);
    return absl::c_any_of(typed_.tokens, [&](const Token& other) {
      return &other != &token && other.called == token.called &&
             other.span.In(typed_.source.text) == text;
    });
  }

  // A built-in has no brothers, but the author's names have: Price and Prize, or Cost and Costs.
  bool IsPlainRespelling() const {
    const auto at_edit = [&](const Formula& formula, size_t index, Span place) -> const Token& {
      const bool ends_word = place.size() == 0 && index > 0 &&
                             formula.tokens[index - 1].span.end == place.start &&
                             IsPartOfWord(formula.source.shadow[place.start - 1]);
      return formula.tokens[ends_word ? index - 1 : index];
    };
    const Token& meant = at_edit(mended_, new_, after_);
    const Token& old = at_edit(typed_, old_, edit_.span);
    // A name that the formula gives elsewhere was likelier meant, out of its scope.
    if (mended_.source.text[meant.span.start] == '"' ||
        (old.excused != NameFault::kNone && !old.declares))
      return false;
    const NameSlip slip = CompareNames(NameOf(language_, typed_.source, old).name,
                                       NameOf(language_, mended_.source, meant).name);
    const bool is_built_in = meant.called && meant.function < language_.functions.size();
    return slip <= (is_built_in ? NameSlip::kWrongLetter : NameSlip::kInnerLetter);
  }

  bool MakesTextOfName() const {
    const auto inside = QuotedPart(language_, mended_.source, mended_.tokens[new_]);
    if (!inside || !absl::StartsWith(edit_.span.In(typed_.source.text), "'")) return false;
    return names_.symbols().HasValueOrSheet(inside->In(mended_.source.text));
  }

  bool ChangesText() const {
    const auto inside = QuotedPart(language_, mended_.source, mended_.tokens[new_]);
    if (!inside) return false;
    return after_.size() == 0 ? after_.start >= inside->start && after_.start <= inside->end
                              : Overlaps(after_, *inside);
  }

  // A name that is a fault only for looking like a built-in may be a variable, or a column.
  bool MayBeAuthorsName() const {
    if (names_.context().has_macros && typed_.tokens[old_].called &&
        Overlaps(edit_.span, typed_.tokens[old_].span))
      return true;
    if (names_.symbols().complete()) return false;
    const bool follows = old_ > 0 && typed_.tokens[old_ - 1].span.end == edit_.span.start &&
                         typed_.tokens[old_ - 1].OwnFault() == NameFault::kBareFunction;
    const Token& token = typed_.tokens[old_];
    const bool is_respelt = token.fault == NameFault::kLetterCase && !token.called &&
                            token.span.start <= edit_.span.start &&
                            InfoOf(mended_.tokens[new_]).type == kAnyType &&
                            InfoOf(mended_.tokens[new_]).infix == 0;
    return follows || is_respelt;
  }

  // Of a name that is not known to be a function.
  bool MakesCall() const {
    if (new_ == 0 || mended_.tokens[new_].terminal != language_.syntax.call) return false;
    const Token& callee = mended_.tokens[new_ - 1];
    return callee.terminal == language_.syntax.name && !IsKnown(mended_, callee);
  }

  bool ChangesNumber() const {
    const auto is_in_number = [&](const Formula& formula, size_t index, Span place) {
      const Token& token = formula.tokens[index];
      return token.terminal == language_.syntax.number && Overlaps(place, token.span);
    };
    // A number that ends in its decimal mark may have swallowed a member's dot.
    const bool follows_mark = new_ > 0 &&
                              mended_.tokens[new_ - 1].terminal == language_.syntax.number &&
                              mended_.source.shadow[mended_.tokens[new_ - 1].span.end - 1] == '.';
    return follows_mark || is_in_number(mended_, new_, after_) ||
           is_in_number(typed_, old_, edit_.span);
  }

  // A separator or a mark with nothing after it may be where an operand was lost.
  bool DropsPlaceOfOperand() const {
    const Syntax& syntax = language_.syntax;
    if (after_.size() > 0) {
      // So may an argument that a closer leaves empty.
      return InfoOf(mended_.tokens[new_]).nesting < 0 && new_ > 0 &&
             mended_.tokens[new_ - 1].terminal == syntax.list;
    }
    const Token& dropped = typed_.tokens[old_];
    if (dropped.span.start >= edit_.span.end || InfoOf(dropped).nesting != 0) return false;
    // A stray that touches a word may be what is left of it, as in $4 for B$4.
    if (dropped.terminal == kStray) return IsWordBefore() || IsWordAfter();
    return old_ > 0 || InfoOf(dropped).infix == 0;
  }

  // Text is joined in one way, but numbers and cells in many. A range may be one token.
  bool InventsOperator() const {
    const Token& token = mended_.tokens[new_];
    if (edit_.span.size() > 0 || token.span.start >= after_.end) return false;
    if (token.span.start < after_.start && after_.end < token.span.end)
      return !QuotedPart(language_, mended_.source, token);
    return InfoOf(token).infix != 0 && token.terminal != language_.syntax.list &&
           token.terminal != language_.syntax.join;
  }

  // For a separator, where no rule knows that as a habit. One may be lost before it instead.
  bool DropsOperator() const {
    return language_.FindRule(edit_.rule) == kReplaceRule &&
           mended_.tokens[new_].terminal == language_.syntax.list &&
           edit_.span.In(typed_.source.shadow).find_first_of("=<>") != absl::string_view::npos;
  }

  // Round brackets may be spare, but the others make an array, a record or a table.
  bool DropsBracketOfValue() const {
    const std::string& text = typed_.source.shadow;
    const Span span = edit_.span;
    if (after_.size() > 0 || span.In(text).find_first_of("[]{}") == absl::string_view::npos)
      return false;
    const bool is_doubled = text[span.end] == text[span.start] ||
                            (span.start > 0 && text[span.start - 1] == text[span.start]);
    return span.size() > 1 || !is_doubled;
  }

  // A lone quote that goes may have lost its partner. Of one that comes beside a space, nothing
  // tells on which side it stood. Nor does it where the text would hold what may be code.
  bool ChoosesText() const {
    const std::string& text = typed_.source.text;
    if (edit_.replacement.empty()) return absl::StrContains(edit_.span.In(text), '"');
    if (edit_.replacement != "\"" || edit_.span.size() > 0) return false;
    const size_t before = text.substr(0, edit_.span.start).find_last_not_of('"');
    const absl::string_view quoted = mended_.tokens[new_].span.In(mended_.source.shadow);
    // One mark alone is a common text.
    const bool holds_code =
        quoted.size() > 3 && quoted.find_first_of(",;()+&*") != absl::string_view::npos;
    // The quote that was typed may as well open what a name is compared with.
    const bool ends_in_comparison = after_.start == mended_.tokens[new_].span.start &&
                                    HasWordPart(quoted) &&
                                    absl::StrContains("=<>", quoted[quoted.size() - 2]);
    return holds_code || ends_in_comparison || HasLoneBracket(quoted) ||
           absl::ascii_isspace(text[edit_.span.end]) ||
           (before != std::string::npos && absl::ascii_isspace(text[before]));
  }

  // The dot or colon between two words may be right, and a separator lost elsewhere.
  bool PartsReference() const {
    const absl::string_view mark = edit_.span.In(typed_.source.shadow);
    return (mark == "." || mark == ":") && mended_.tokens[new_].terminal == language_.syntax.list &&
           IsWordBefore() && IsWordAfter();
  }

  // A bracket that goes may belong to a call whose other bracket is lost, and with it the end of
  // the function's name. One that stands twice is likelier a slip than any name is a call.
  bool MayUndoCall() const {
    const Token& dropped = typed_.tokens[old_];
    if (after_.size() > 0 || InfoOf(dropped).nesting == 0 || old_ == 0) return false;
    const bool is_doubled = typed_.tokens[old_ - 1].terminal == dropped.terminal ||
                            typed_.tokens[old_ + 1].terminal == dropped.terminal;
    if (InfoOf(dropped).nesting > 0) return !is_doubled && typed_.tokens[old_ - 1].called;
    return absl::c_any_of(absl::MakeSpan(typed_.tokens.data(), old_), [&](const Token& token) {
      return token.terminal == language_.syntax.name ? !is_doubled && !IsKnown(typed_, token)
                                                     : StartsAsFunction(token);
    });
  }

  // As the cell SIN1 does.
  bool StartsAsFunction(const Token& token) const {
    const absl::string_view text = token.span.In(typed_.source.text);
    const size_t letters = absl::c_find_if_not(text, absl::ascii_isalpha) - text.begin();
    return letters > 1 && letters < text.size() && absl::ascii_isdigit(text[letters]) &&
           InfoOf(token).names == NameKind::kNone && names_.IsFunction(text.substr(0, letters));
  }

  bool IsWordBefore() const {
    return edit_.span.start > 0 && IsPartOfWord(typed_.source.shadow[edit_.span.start - 1]);
  }
  bool IsWordAfter() const { return IsPartOfWord(typed_.source.shadow[edit_.span.end]); }

  // Nothing tells where an unknown name in square brackets starts, as its table's may stand before
  // it. Nor how far one in brackets or quotes reaches, if it would hold or follow an operator.
  bool EnclosesName() const {
    const Token& token = mended_.tokens[new_];
    if (after_.size() == 0 || InfoOf(token).names == NameKind::kNone || IsKnown(mended_, token))
      return false;
    if (edit_.replacement == "[") return after_.start == token.span.start;
    if (edit_.replacement == "'" && after_.start == token.span.start && new_ > 0 &&
        InfoOf(mended_.tokens[new_ - 1]).infix != 0 &&
        mended_.tokens[new_ - 1].terminal != language_.syntax.list)
      return true;
    const absl::string_view shadow = token.span.In(mended_.source.shadow);
    return (edit_.replacement == "]" || edit_.replacement == "'") &&
           (shadow.find_first_of("+-*/^&<>=,;(){}") != absl::string_view::npos ||
            MayEndAtEarlierWord(token));
  }

  // As in `ORDER BY T[Fee DESC`, where the words after the name are the language's.
  bool MayEndAtEarlierWord(const Token& name) const {
    constexpr int kMostWords = 8;
    const std::string& text = mended_.source.text;
    size_t space = name.span.start;
    for (int word = 0; word < kMostWords && (space = text.find(' ', space + 1)) < after_.start;
         ++word) {
      const auto at = static_cast<uint32_t>(space);
      if (mended_.Edited({{{at, at}, edit_.replacement}, {after_, ""}}).valid()) return true;
    }
    return false;
  }

  // By joining two words, or by splitting one.
  bool MakesName() const {
    if (IsInWord(mended_.source.shadow, after_)) return !IsKnown(mended_, mended_.tokens[new_]);
    if (!IsInWord(typed_.source.shadow, edit_.span)) return false;
    const Token& next = mended_.tokens[mended_.TokenAt(after_.end)];
    const bool opens_call = mended_.tokens[new_].terminal == language_.syntax.call;
    return !opens_call || (InfoOf(next).names != NameKind::kNone && !IsKnown(mended_, next));
  }

  const Formula& typed_;
  const Formula& mended_;
  const Edit& edit_;
  const Span after_;
  const Language& language_ = typed_.language();
  const Names& names_ = typed_.names();
  // The tokens at the edit's start.
  const size_t old_ = typed_.TokenAt(edit_.span.start);
  const size_t new_ = mended_.TokenAt(after_.start);
};

// What escaped one part of a formula also escaped its texts and comments, which no repair changes.
bool LeavesEscapes(const Formula& typed, const Found& repair) {
  return absl::StrContains(repair.candidate.formula, '\\') &&
         absl::c_any_of(repair.candidate.edits, [&](const Edit& edit) {
           return absl::StartsWith(edit.span.In(typed.source.text), "\\") &&
                  !typed.source.InArray(edit.span.start);
         });
}

// An unknown word with no mark on either side may be another language's operator, such as LIKE.
bool MakesOperandOfWord(const Formula& typed, const Edit& left, const Edit& right) {
  const size_t index = typed.TokenAt(left.span.end);
  const Token& word = typed.tokens[index];
  return left.span.size() == 0 && right.span.size() == 0 &&
         word.terminal == typed.language().syntax.name &&
         typed.TokenAt(right.span.start) == index + 1 && word.spaced &&
         typed.tokens[index + 1].spaced &&
         !typed.names().symbols().HasValueOrSheet(
             NameOf(typed.language(), typed.source, word).name);
}

}  // namespace

const char* RiskOf(const Budget& budget, const Formula& typed, const Found& repair) {
  const Tree& tree = repair.formula.tree();
  const Edits& edits = repair.candidate.edits;
  const std::vector<Span> spans = SpansAfter(edits);
  for (size_t i = 0; i < edits.size(); ++i) {
    const char* risk = EditRisks(typed, repair.formula, edits[i], spans[i]).Find();
    if (*risk != '\0') return risk;
    if (edits[i].span.size() == 0 && ClosesAfterOperators(repair.formula, tree, spans[i]))
      return "bracket";
    if (i > 0 && MakesOperandOfWord(typed, edits[i - 1], edits[i])) return "operand";
  }
  if (Requotes(typed, repair) || HasBracketInComment(typed) || LeavesEscapes(typed, repair))
    return "text";
  if (RegroupsArgument(typed, edits)) return "bracket";
  if (LeavesLocalValues(repair)) return "locale";
  if (IsLoneOperand(repair.formula)) return "strange";
  // The clues do not count retired forms.
  const bool may_have_findings =
      !repair.is_free_of_findings || !repair.formula.binding().retired.empty();
  return may_have_findings && HasFindingAt(budget, repair.formula, spans) ? "finding" : "";
}

}  // namespace lastmile
