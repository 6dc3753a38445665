#include "engine/syntax/patterns/fix.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

// A stretch of the fix: new text, or tokens of the formula.
struct Piece {
  std::string text;
  std::optional<TokenRange> kept = {};
};

std::string WithoutSpace(absl::string_view text) {
  std::string result(text);
  std::erase_if(result, [](char c) { return absl::ascii_isspace(c); });
  return result;
}

class FixWriter {
 public:
  FixWriter(const PatternText& text, const PatternMatch& match)
      : text_(text),
        language_(text.formula().language()),
        source_(text.formula().source),
        tokens_(text.formula().tokens),
        match_(match) {}

  Edits Run(const Fix& fix, const Edit& explained) {
    Expand(fix);
    AddBrackets();
    Edits edits;
    uint32_t next = match_.tokens.first;
    std::string pending;
    const auto replace_up_to = [&](uint32_t last) {
      const bool inside = next > match_.tokens.first;
      const Span span = {
          inside ? tokens_[next - 1].span.end : tokens_[next].span.start,
          last < match_.tokens.last ? tokens_[last].span.start : match_.tokens.In(tokens_).end};
      if (WithoutSpace(span.In(source_.text)) != WithoutSpace(pending)) {
        edits.push_back({span, CommentsIn(span, next) + pending, explained.rule, explained.message,
                         explained.wording});
      }
      pending.clear();
    };
    for (size_t i = 0; i < pieces_.size(); ++i) {
      const std::optional<TokenRange> kept = pieces_[i].kept;
      if (kept && kept->first >= next && kept->last <= match_.tokens.last) {
        replace_up_to(kept->first);
        next = kept->last;
      } else {
        pending += TextOf(i);
      }
    }
    replace_up_to(match_.tokens.last);
    return edits;
  }

 private:
  std::string TextOf(size_t piece) const {
    const std::optional<TokenRange>& kept = pieces_[piece].kept;
    return kept ? std::string(kept->In(tokens_).In(source_.text)) : pieces_[piece].text;
  }

  // A hole that was caught once serves every round of a repetition.
  std::optional<TokenRange> Caught(uint16_t hole, size_t round) const {
    std::optional<TokenRange> last;
    for (const Capture& capture : match_.captures) {
      if (capture.hole != hole) continue;
      last = capture.tokens;
      if (round-- == 0) break;
    }
    return last;
  }

  size_t Rounds(uint16_t hole) const {
    return absl::c_count_if(match_.captures, [&](const Capture& capture) {
      return capture.hole == hole && !capture.tokens.empty();
    });
  }

  void Write(absl::string_view more) {
    if (pieces_.empty() || pieces_.back().kept) pieces_.emplace_back();
    absl::StrAppend(&pieces_.back().text, more);
  }

  void Expand(const Fix& fix) {
    const Notation& notation = text_.formula().notation();
    const Separators& separators = notation.locale().separators;
    size_t start = 0;
    size_t round = 0;
    for (size_t i = 0; i < fix.parts.size(); ++i) {
      const Fix::Part& part = fix.parts[i];
      switch (part.kind) {
        case Fix::Part::kText:
          Write(part.text);
          break;
        case Fix::Part::kSeparator:
          Write(Localize(language_, separators, part.text, false));
          break;
        case Fix::Part::kDecimal:
          Write({&separators.decimal, 1});
          break;
        case Fix::Part::kFunction:
          Write(notation.names().WrittenName(part.index));
          break;
        case Fix::Part::kHole:
          if (const auto kept = Caught(part.index, round); kept && !kept->empty()) {
            pieces_.push_back({"", kept});
          }
          break;
        case Fix::Part::kGroup:
          if (part.index < match_.groups.size()) Write(match_.groups[part.index]);
          break;
        case Fix::Part::kRepeat:
          start = i;
          while (Rounds(part.index) == 0 && fix.parts[i].kind != Fix::Part::kEndRepeat) ++i;
          break;
        case Fix::Part::kEndRepeat:
          round = (round + 1) % Rounds(fix.parts[start].index);
          if (round > 0) i = start;
          break;
      }
    }
  }

  // Of the operator that the text starts or ends with, or zero.
  uint32_t PrecedenceAt(absl::string_view text, bool at_end) const {
    const TerminalInfo* longest = nullptr;
    for (const TerminalInfo& info : language_.terminals) {
      const bool is_there =
          at_end ? absl::EndsWith(text, info.name) : absl::StartsWith(text, info.name);
      if (info.literal && info.infix != 0 && info.name != "," && is_there &&
          (longest == nullptr || info.name.size() > longest->name.size())) {
        longest = &info;
      }
    }
    return longest == nullptr ? 0 : language_.operators[longest->infix].precedence;
  }

  void AddBrackets() {
    for (size_t i = 0; i < pieces_.size(); ++i) {
      const std::optional<TokenRange> kept = pieces_[i].kept;
      if (!kept) continue;
      const uint32_t loosest = text_.Loosest(*kept);
      if (loosest == std::numeric_limits<uint32_t>::max()) continue;
      std::string before;
      std::string after;
      for (size_t j = i; j > 0 && before.empty(); --j) before = WithoutSpace(TextOf(j - 1));
      for (size_t j = i + 1; j < pieces_.size() && after.empty(); ++j)
        after = WithoutSpace(TextOf(j));
      if (loosest > PrecedenceAt(before, true) && loosest >= PrecedenceAt(after, false)) continue;
      pieces_.insert(pieces_.begin() + static_cast<ptrdiff_t>(i) + 1, {")"});
      pieces_.insert(pieces_.begin() + static_cast<ptrdiff_t>(i++), {"("});
    }
  }

  // With the white space around them, as a line comment needs its line's end.
  std::string CommentsIn(Span span, uint32_t first) const {
    std::string comments;
    for (uint32_t i = std::max(first, 1U); i < tokens_.size() && tokens_[i].span.start <= span.end;
         ++i) {
      const Span gap = {tokens_[i - 1].span.end, tokens_[i].span.start};
      if (gap.start >= span.start && !WithoutSpace(gap.In(source_.text)).empty()) {
        absl::StrAppend(&comments, gap.In(source_.text));
      }
    }
    return comments;
  }

  const PatternText& text_;
  const Language& language_;
  const Source& source_;
  const std::vector<Token>& tokens_;
  const PatternMatch& match_;
  std::vector<Piece> pieces_;
};

}  // namespace

Edits ApplyFix(const PatternText& text, const Fix& fix, const PatternMatch& match,
               const Edit& explained) {
  return FixWriter(text, match).Run(fix, explained);
}

Edits ApplyTreeFix(const PatternText& text, const Fix& fix, const PatternMatch& match,
                   const Edit& explained) {
  Edits edits = ApplyFix(text, fix, match, explained);
  const std::string& before = text.formula().source.text;
  const Parsed after(text.formula().notation(), ApplyEdits(before, edits));
  if (!after.has_tree()) return edits;
  const Tree& tree = after.tree();
  Span span = match.tokens.In(text.formula().tokens);
  span.end += after.source.text.size() - before.size();
  const size_t first = after.TokenAt(span.start);
  const size_t last = after.TokenAt(span.end);
  for (NodeIndex node = 0; node < tree.size(); ++node) {
    if (tree[node].tokens.first == first && tree[node].tokens.last == last) return edits;
  }
  return ComposeEdits(
      edits, after.source.text,
      {{{span.start, span.start}, "(", explained.rule, explained.message, explained.wording},
       {{span.end, span.end}, ")", explained.rule, explained.message, explained.wording}});
}

}  // namespace lastmile
