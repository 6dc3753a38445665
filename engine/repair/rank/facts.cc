#include "engine/repair/rank/facts.h"

#include <cmath>
#include <cstring>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"

namespace lastmile {
namespace {

size_t StepsOf(double amount, double step) { return std::lround(amount / step); }

// Token edits are a sort each, and so are readings, the engine's rules and the pack's.
size_t SortOfRule(const Language& language, RuleId rule) {
  if (rule <= kReplaceRule) return rule;
  const RuleInfo& info = language.rules[rule];
  return kReplaceRule + (info.is_reading ? 1 : info.built_in ? 2 : 3);
}

// Of the closers around a gap, any one may be the one that was lost or doubled.
size_t LengthOfRun(absl::string_view text, Span place, char mark) {
  size_t count = 0;
  const auto goes_on = [&](char byte) {
    count += byte == mark ? 1 : 0;
    return count < 4 && (byte == mark || absl::ascii_isspace(byte));
  };
  for (size_t at = place.start; at > 0 && goes_on(text[at - 1]);) --at;
  for (size_t at = place.end; at < text.size() && goes_on(text[at]);) ++at;
  return count;
}

// 0 if more than closers follow; 1 or 2 before a terminator, and 3 or 4 at the end.
size_t EndingAt(const Formula& typed, size_t token) {
  const std::vector<TerminalInfo>& terminals = typed.language().terminals;
  const size_t first = token;
  while (terminals[typed.tokens[token].terminal].nesting < 0) ++token;
  const bool terminates = terminals[typed.tokens[token].terminal].terminator;
  const bool ends = typed.tokens[token + (terminates ? 1 : 0)].terminal == kEnd;
  return ends || terminates ? (ends ? 3 : 1) + (token == first ? 1 : 0) : 0;
}

// Whether an earlier edit is the same slip, or the other half of a move.
size_t KinOf(const Formula& typed, const Edits& edits, size_t index) {
  constexpr size_t kEditsRecalled = 3;
  const Edit& edit = edits[index];
  const absl::string_view removed = edit.span.In(typed.source.text);
  for (size_t i = index; i-- > index - std::min(index, kEditsRecalled);) {
    const absl::string_view earlier = edits[i].span.In(typed.source.text);
    const size_t touches = edits[i].span.end + 1 >= edit.span.start ? 1 : 0;
    if (earlier == removed && edits[i].replacement == edit.replacement) return 1 + touches;
    if (earlier == edit.replacement && edits[i].replacement == removed) return 3 + touches;
    if (edits[i].rule == edit.rule) return 5 + touches;
  }
  return index == 0 ? 0 : 7;
}

// It reads the shadows, in which every locale looks alike.
Part DescribeEdit(const Formula& typed, const Edits& edits, size_t index, absl::string_view added) {
  const Language& language = typed.language();
  const Edit& edit = edits[index];
  const absl::string_view text = typed.source.shadow;
  const absl::string_view removed = edit.span.In(text);
  const RuleId rule = language.FindRule(edit.rule).value_or(kInsertRule);
  const size_t first = typed.TokenAt(edit.span.start);
  const size_t next = typed.TokenAt(edit.span.end);
  const bool starts_inside = typed.tokens[first].span.start < edit.span.start;
  const bool ends_inside = typed.tokens[next].span.start < edit.span.end;
  const size_t after_left = first + (starts_inside ? 1 : 0);
  // An index below zero wraps around, and so is past the end too.
  const auto terminal = [&](size_t token) {
    return token < typed.tokens.size() ? typed.tokens[token].terminal + 1 : 0;
  };
  const auto first_byte = [](absl::string_view of) { return of.empty() ? 0 : ClassOfByte(of[0]); };
  const uint32_t left_end = after_left == 0 ? 0 : typed.tokens[after_left - 1].span.end;
  const Span before = {std::min(left_end, edit.span.start), edit.span.start};
  const Span after = {edit.span.end, std::max(edit.span.end, typed.tokens[next].span.start)};
  const absl::string_view changed = removed.empty() ? added : removed;
  const uint64_t change = MixHash(first_byte(removed), first_byte(added) << 8);
  const size_t run = changed.empty() ? 0 : LengthOfRun(text, edit.span, changed[0]);
  const size_t ending = EndingAt(typed, next);

  return PartWriter(PartWriter::kEdit)
      .Tell(1 + SortOfRule(language, rule), 6)
      .TellHash(HashText(edit.rule), 256)
      .Tell(first_byte(removed), kByteClasses)
      .Tell(first_byte(added), kByteClasses)
      .TellHash(change, 256)
      .Tell(removed.size(), 3)
      .Tell(added.size(), 3)
      .Tell(terminal(after_left - 2), kMaxTerminals)
      .Tell(terminal(after_left - 1), kMaxTerminals)
      .Tell(terminal(next), kMaxTerminals)
      .Tell(terminal(next + 1), kMaxTerminals)
      .Tell(edit.span.start == 0 ? 0 : ClassOfByte(text[edit.span.start - 1]), kByteClasses)
      .Tell(first_byte(text.substr(edit.span.end)), kByteClasses)
      .Tell((starts_inside ? 1 : 0) + (ends_inside ? 2 : 0), 3)
      .Tell(GapOf(before.In(text)), kGapCount)
      .Tell(GapOf(after.In(text)), kGapCount)
      .Tell(run, 4)
      .Tell(ending, 4)
      .TellHash(MixHash(change, ending * 8 + run), 512)
      .Tell(KinOf(typed, edits, index), 7)
      .part();
}

}  // namespace

Row RowOfPart(const Part& part) {
  Row row(kFactsPerPart / kFeatureCount);
  std::memcpy(row.data(), part.data(), sizeof(Part));
  return row;
}

Gap GapOf(absl::string_view between) {
  if (between.empty()) return kNoGap;
  const auto lines = absl::c_count(between, '\n');
  if (lines > 0) return lines > 1 ? kBlankLineGap : kLineGap;
  return between.size() > 1 ? kWideGap : kSpaceGap;
}

size_t ClassOfByte(char byte) {
  constexpr absl::string_view kMarks = " \n!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
  if (absl::ascii_isalpha(byte) || !absl::ascii_isascii(byte) || byte == kLetterByte) return 1;
  if (absl::ascii_isdigit(byte)) return 2;
  return 3 + std::min(kMarks.find(byte == '\r'           ? '\n'
                                  : byte == kForeignByte ? ';'
                                                         : byte),
                      kMarks.size());
}

void DescribeEdits(const Formula& typed, const Found& found, std::vector<Part>* parts) {
  const std::vector<Span> spans = SpansAfter(found.candidate.edits);
  for (size_t i = 0; i < spans.size(); ++i)
    parts->push_back(
        DescribeEdit(typed, found.candidate.edits, i, spans[i].In(found.formula.source.shadow)));
}

Part DescribeStanding(const Found& found, double least_cost, float least_prior) {
  return PartWriter(PartWriter::kStanding)
      .Tell(1 + StepsOf(found.candidate.cost - least_cost, 0.2), 12)
      .Tell(1 + StepsOf(found.prior_score - least_prior, 0.2), 16)
      .Tell(found.candidate.edits.size(), 5)
      .Tell(found.guess ? 1 : 0, 1)
      .part();
}

}  // namespace lastmile
