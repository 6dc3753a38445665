#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/repair/safety/risks.h"

namespace lastmile {
namespace {

// A slip is seldom further from where it shows, even within a long token.
constexpr uint32_t kKeystrokeReach = 24;
// A repair with more edits mends a habit, and each is like the first.
constexpr size_t kMostEditsRetyped = 2;

// Each is easily typed for any other of its group.
constexpr absl::string_view kLikeMarks[] = {",.", ",;", ";:", "'\"", "=+-", ",<",
                                            ".>", "7&", "8*", "9(",  "0)"};
constexpr absl::string_view kPartingMarks = ",;:";
constexpr absl::string_view kEnclosingMarks = "()[]{}'\"";

// From the token before the place to the one after it.
void AddOffsetsAround(const Formula& typed, Span place, std::vector<uint32_t>* offsets) {
  const size_t first = typed.TokenAt(place.start);
  const size_t last = std::min(typed.TokenAt(place.end) + 1, typed.tokens.size() - 1);
  const uint32_t start = std::max(typed.tokens[first - std::min<size_t>(first, 2)].span.start,
                                  place.start - std::min(place.start, kKeystrokeReach));
  const uint32_t end = std::min(typed.tokens[last].span.end, place.start + kKeystrokeReach);
  for (uint32_t offset = start; offset < end; ++offset) offsets->push_back(offset);
}

bool IsUnbalanced(const Formula& typed) {
  int depth = 0;
  for (const Token& token : typed.tokens) {
    const TerminalInfo& info = typed.language().terminals[token.terminal];
    // A quote out of place hides brackets.
    if (!info.fault.code.empty() || token.terminal == kStray) return false;
    depth += info.nesting;
  }
  return depth != 0;
}

// Whether one place holds a quote, and the other what it encloses, where a bracket has no partner.
bool IsAtEdgeOfText(const Formula& typed, uint32_t first, size_t second) {
  const auto inside =
      QuotedPart(typed.language(), typed.source, typed.tokens[typed.TokenAt(first)]);
  if (!inside || (first + 1 != inside->start && second != inside->end)) return false;
  return HasLoneBracket(inside->In(typed.source.text));
}

bool HasEnclosingMark(absl::string_view text) {
  return text.find_first_of(kEnclosingMarks) != absl::string_view::npos;
}

// Where the repair puts a separator, another mark may be all that was lost.
void AddOtherMarks(const Edits& repair, Proposals* keystrokes) {
  const auto edit = absl::c_find_if(repair, [](const Edit& each) {
    return each.span.size() == 0 && each.replacement.size() == 1 &&
           absl::StrContains(kPartingMarks, each.replacement);
  });
  if (edit == repair.end()) return;
  for (const char meant : kPartingMarks)
    keystrokes->push_back({{{edit->span, {meant}}}, kKeystrokeCost});
  keystrokes->push_back({{{edit->span, "-"}}, kKeystrokeCost});
}

// A call that takes in what follows it may only lack a separator, as DATE(2031,412) does.
void AddSplitNumbers(const Formula& typed, const std::vector<uint32_t>& offsets,
                     Proposals* keystrokes) {
  const std::string& text = typed.source.text;
  const std::string list(1, typed.setting().locale().separators.list);
  for (const uint32_t at : offsets) {
    if (at > 0 && absl::ascii_isdigit(text[at - 1]) && absl::ascii_isdigit(text[at]))
      keystrokes->push_back({{{{at, at}, list}}, kKeystrokeCost});
  }
}

// A closer that the repair puts early hands the last arguments of one call to another. They may be
// in their place, and the other call have lost its end: IFERROR(MATCH(a, b, 0).
void AddLostEnds(const Formula& typed, const Edits& repair, Proposals* keystrokes) {
  const Span end = typed.tokens.back().span;
  const auto closes_early = [&](const Edit& edit) {
    return edit.replacement == ")" &&
           typed.tokens[typed.TokenAt(edit.span.end)].terminal == typed.language().syntax.list;
  };
  if (absl::c_none_of(repair, closes_early)) return;
  const std::string list(1, typed.setting().locale().separators.list);
  for (const char* operand : {"0", "\"\""}) {
    const std::string argument = list + operand;
    for (const std::string& rest : {argument, argument + argument})
      keystrokes->push_back({{{end, rest + ")"}}, kLostEndCost});
  }
}

}  // namespace

bool HasLoneBracket(absl::string_view text) {
  const auto count = [&](absl::string_view marks) {
    return absl::c_count_if(text, [&](char c) { return absl::StrContains(marks, c); });
  };
  return count("([{") != count(")]}");
}

Proposals KeystrokesNear(const Formula& typed, const Edits& repair) {
  const std::string& text = typed.source.text;
  std::vector<uint32_t> offsets;
  offsets.reserve(size_t{2} * kKeystrokeReach * (kMostEditsRetyped + 1));
  AddOffsetsAround(typed, typed.tokens[typed.fault_token].span, &offsets);
  for (size_t i = 0; i < std::min(repair.size(), kMostEditsRetyped); ++i)
    AddOffsetsAround(typed, repair[i].span, &offsets);
  absl::c_sort(offsets);
  offsets.erase(std::unique(offsets.begin(), offsets.end()), offsets.end());

  const bool is_unbalanced = IsUnbalanced(typed);
  Proposals keystrokes;
  for (const uint32_t at : offsets) {
    const char key = text[at];
    if (!absl::ascii_isgraph(key)) continue;
    const auto add = [&](uint32_t size, std::string meant, float cost) {
      const Span span = {at, at + size};
      if (!is_unbalanced || HasEnclosingMark(meant) || HasEnclosingMark(span.In(text)))
        keystrokes.push_back({{{span, std::move(meant)}}, cost});
    };
    for (const absl::string_view marks : kLikeMarks) {
      if (absl::ascii_isalpha(key)) break;
      for (const char meant : absl::StrContains(marks, key) ? marks : "") {
        if (meant == key || absl::ascii_isdigit(meant)) continue;
        add(1, {meant}, absl::ascii_isdigit(key) ? kMissedShiftCost : kKeystrokeCost);
      }
    }
    // Hands swap what they type in turn, and a space that follows a mark is part of it.
    const size_t next = text.find_first_not_of(' ', at + 1);
    if (next == std::string::npos || !absl::ascii_isgraph(text[next]) || text[next] == key)
      continue;
    // Within a word or a text that parses, the order of two letters mends nothing.
    const size_t token = typed.TokenAt(at);
    if (absl::ascii_isalnum(key) && absl::ascii_isalnum(text[next]) &&
        next < typed.tokens[token].span.end && token != typed.fault_token &&
        token + 1 != typed.fault_token)
      continue;
    // It mends the balance only if it lets a bracket out of quotes.
    if (is_unbalanced && !IsAtEdgeOfText(typed, at, next)) continue;
    const auto gap = static_cast<uint32_t>(next - at - 1);
    add(gap + 2, text[next] + std::string(gap, ' ') + key, kKeystrokeCost);
  }
  AddOtherMarks(repair, &keystrokes);
  if (!is_unbalanced) AddSplitNumbers(typed, offsets, &keystrokes);
  AddLostEnds(typed, repair, &keystrokes);
  return keystrokes;
}

}  // namespace lastmile
