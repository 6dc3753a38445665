#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"

namespace lastmile {
namespace {

// Reads the text with a decimal point, and then asks of each comma and semicolon what it is there
// for. The marks in the same brackets tell the most, as a formula is put together call by call.
class MixedSeparators {
 public:
  MixedSeparators(const Formula& formula, RuleId rule)
      : formula_(formula),
        rule_(rule),
        source_(Source::Read(language_, Separators(), formula.source.text)),
        tokens_(Lex(language_, formula.setting().classifier(), source_)),
        arrays_(FindArrays(language_, source_.shadow)) {
    formula.names().Resolve(source_, absl::MakeSpan(tokens_));
    const BracketIndex brackets(language_, tokens_);
    for (uint32_t i = 0; i < tokens_.size(); ++i) {
      const bool is_comma = Is(i, ",");
      if ((!is_comma && !Is(i, ";")) || IsInside(arrays_, tokens_[i].span.start)) continue;
      Mark mark{i, brackets[i].opener, is_comma ? Mark::kComma : Mark::kSemicolon};
      if (is_comma && IsBetweenDigits(i) && !(i > 2 && IsBetweenDigits(i - 2)) &&
          !IsBetweenDigits(i + 2))
        mark.kind = Mark::kDigitComma;
      if (!is_comma && Is(i + 1, ";") && !tokens_[i + 1].spaced && has_chain()) {
        mark.kind = Mark::kDoubled;
        ++i;
      } else if (!is_comma && i > 0) {
        const FunctionId before = brackets[i - 1].callee;
        mark.follows_action =
            language_.terminals[tokens_[i - 1].terminal].nesting < 0 && before != kNoFunction &&
            (before == kUnknownFunction ||
             (formula.names().function(before).tags & language_.FindTag("action")) != 0);
      }
      Company& company = companies_[mark.opener];
      company.callee = brackets[mark.token].callee;
      ++company.counts[mark.kind];
      marks_.push_back(mark);
    }
  }

  // Where its company does not tell, a comma between digits is a decimal mark if `decimals`.
  Edits Convert(bool decimals) const {
    const Separators& to = formula_.setting().locale().separators;
    Edits edits;
    const auto write = [&](Span span, std::string meant) {
      if (Edit edit = WriteSeparator(language_, rule_, source_.text, span, std::move(meant));
          edit.replacement != span.In(source_.text))
        edits.push_back(std::move(edit));
    };
    auto mark = marks_.begin();
    for (uint32_t i = 0; i < tokens_.size(); ++i) {
      const Span span = tokens_[i].span;
      if (mark != marks_.end() && mark->token == i) {
        const Company& company = companies_.at(mark->opener);
        if (mark->kind == Mark::kDigitComma && IsDecimal(*mark, company, decimals)) {
          write(span, {to.decimal});
        } else {
          write({span.start, span.end + (mark->kind == Mark::kDoubled ? 1 : 0)},
                Localize(language_, to, IsChain(*mark, company) ? ";" : ",", false));
        }
        ++mark;
      } else if (IsInside(arrays_, span.start) && !IsForeignArray(span.start)) {
        continue;
      } else if (Is(i, ",") || Is(i, ";")) {
        if (IsInside(arrays_, span.start))
          write(span, Localize(language_, to, span.In(source_.text), true));
      } else if (tokens_[i].terminal == language_.syntax.number) {
        const size_t point = span.In(source_.text).find('.');
        const auto at = static_cast<uint32_t>(span.start + point);
        if (point != absl::string_view::npos && to.decimal != '.')
          write({at, at + 1}, at + 1 == span.end ? "" : std::string{to.decimal});
      } else if (language_.terminals[tokens_[i].terminal].holds_lists) {
        for (uint32_t at = span.start + 1; at < span.end; ++at) {
          if (source_.text[at] == ',' && source_.text[at - 1] == ']')
            write({at, at + 1}, {to.list});
        }
      }
    }
    return edits;
  }

 private:
  struct Mark {
    enum Kind : uint8_t { kComma, kDigitComma, kSemicolon, kDoubled, kKinds };

    uint32_t token;
    uint32_t opener;
    Kind kind;
    bool follows_action = false;
  };

  // The marks that stand directly in one pair of brackets.
  struct Company {
    FunctionId callee = kNoFunction;
    std::array<uint32_t, Mark::kKinds> counts = {};
  };

  bool has_chain() const { return language_.syntax.chain != kNoTerminal; }

  bool Is(size_t token, absl::string_view mark) const {
    return token < tokens_.size() && tokens_[token].span.In(source_.text) == mark;
  }

  bool IsBetweenDigits(size_t comma) const {
    const auto is_whole = [&](const Token& token) {
      return token.terminal == language_.syntax.number &&
             !absl::StrContains(token.span.In(source_.text), '.');
    };
    return comma > 0 && Is(comma, ",") && !tokens_[comma].spaced && !tokens_[comma + 1].spaced &&
           is_whole(tokens_[comma - 1]) && is_whole(tokens_[comma + 1]);
  }

  // An array that reads well in the request's locale stays as it is.
  bool IsForeignArray(uint32_t offset) const {
    const auto array =
        absl::c_partition_point(arrays_, [&](Span span) { return span.end <= offset; });
    const auto [known, is_new] = foreign_arrays_.try_emplace(array->start);
    if (is_new) known->second = absl::StrContains(array->In(formula_.source.shadow), kForeignByte);
    return known->second;
  }

  bool IsChain(const Mark& mark, const Company& company) const {
    if (mark.kind != Mark::kSemicolon || !has_chain()) return mark.kind == Mark::kDoubled;
    return mark.opener == kNoToken || (mark.follows_action && company.counts[Mark::kComma] > 0 &&
                                       company.counts[Mark::kDoubled] == 0);
  }

  bool IsDecimal(const Mark& mark, const Company& company, bool decimals) const {
    const absl::string_view fraction = tokens_[mark.token + 1].span.In(source_.text);
    if (mark.opener == kNoToken || (fraction.size() > 1 && fraction[0] == '0')) return true;
    if (company.callee != kNoFunction) {
      const Function& function = formula_.names().function(company.callee);
      const uint32_t fewest = company.counts[Mark::kComma] + company.counts[Mark::kSemicolon] + 1;
      if (fewest < function.min_arguments) return false;
      if (fewest >= function.max_arguments) return true;
    } else if (Is(mark.opener, "(")) {
      return true;
    }
    if (fraction == "0") return false;
    const bool has_commas = company.counts[Mark::kComma] > 0;
    return has_commas == (company.counts[Mark::kSemicolon] > 0) ? decimals : !has_commas;
  }

  const Formula& formula_;
  const Language& language_ = formula_.language();
  const RuleId rule_;
  const Source source_;
  std::vector<Token> tokens_;
  const std::vector<Span> arrays_;
  std::vector<Mark> marks_;
  absl::flat_hash_map<uint32_t, Company> companies_;            // By their opener.
  mutable absl::flat_hash_map<uint32_t, bool> foreign_arrays_;  // By their start.
};

size_t CountForeignMarks(const Formula& formula) {
  return absl::c_count_if(formula.tokens,
                          [](const Token& token) { return token.terminal == kForeign; });
}

// One mark that the locale would not have there, and one that another locale would not.
bool ShowsTwoConventions(const Formula& formula) {
  const Language& language = formula.language();
  bool has_semicolon = false;
  bool has_comma_or_point = false;
  bool has_misfit = false;
  for (size_t i = 0; i < formula.tokens.size(); ++i) {
    const Token& token = formula.tokens[i];
    const absl::string_view text = token.span.In(formula.source.text);
    const bool is_semicolon =
        (text == ";" || text == ";;") && !formula.source.InArray(token.span.start);
    has_semicolon |= is_semicolon;
    has_comma_or_point |= text == "," || text == "." || token.terminal == language.syntax.number;
    if (token.terminal == kForeign) {
      has_misfit = true;
    } else if (is_semicolon && !has_misfit) {
      const bool is_near_fault = i + 1 >= formula.fault_token && i <= formula.fault_token;
      // A chain may parse where separators were meant, and leave its call short of arguments.
      has_misfit = is_near_fault ||
                   (token.terminal != language.syntax.list && formula.fault != Fault::kUnexpected &&
                    formula.brackets()[i].opener != kNoToken);
    }
  }
  return has_semicolon && has_comma_or_point && has_misfit;
}

}  // namespace

Edit WriteSeparator(const Language& language, RuleId rule, const std::string& text, Span span,
                    std::string meant) {
  Wording message = meant.empty()
                        ? Say("edit.number-end", "This locale ends no number with '{typed}'",
                              {{"typed", span.In(text)}})
                        : Say("edit.local-separator", "This locale writes '{meant}' for '{typed}'",
                              {{"typed", span.In(text)}, {"meant", meant}});
  return language.MakeEdit(rule, span, std::move(meant), std::move(message));
}

std::vector<Edits> UnmixSeparators(const Formula& formula, RuleId rule) {
  // Some of those may be decimal marks all the same.
  const bool has_several = formula.source.arrays.empty() && CountForeignMarks(formula) > 1;
  if (!has_several && !ShowsTwoConventions(formula)) return {};
  const MixedSeparators mixed(formula, rule);
  std::vector<Edits> ways = {mixed.Convert(false), mixed.Convert(true)};
  // One mark is a slip, and the search weighs it against the others that it might be.
  std::erase_if(ways, [&](const Edits& edits) { return edits.size() < (has_several ? 1 : 2); });
  return ways;
}

}  // namespace lastmile
