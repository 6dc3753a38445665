#include "audit/mend/proposals.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "audit/mend/rewriter.h"
#include "audit/watch/texts.h"
#include "calc/values/decimal.h"
#include "engine/syntax/leaves.h"
#include "re2/re2.h"

namespace lastmile::audit {
namespace {

constexpr double kShown = 0.8;     // The data shows the very value that was meant.
constexpr double kUsual = 0.6;     // It is what people do about such data.
constexpr double kPossible = 0.4;  // It works, and so might another.
constexpr double kHiding = 0.3;    // It only hides the error.

class Proposer {
 public:
  Proposer(const Probe& probe, absl::Span<const Sign> signs, Survey& survey)
      : probe_(probe), signs_(signs), survey_(survey) {
    for (const Sign& sign : signs) {
      if (sign.operand != kNoNode && !absl::c_linear_search(operands_, sign.operand))
        operands_.push_back(sign.operand);
    }
  }

  // Of two that are as likely and mend as much, the earlier is the better.
  std::vector<Change> Run() && {
    Clean();
    Convert();
    ChangeMatch();
    MoveRanges();
    FitIndex();
    SwapArguments();
    PassOverText();
    Guard();
    return std::move(changes_);
  }

 private:
  bool Is(std::initializer_list<Sign::Kind> kinds) const {
    return absl::c_linear_search(kinds, sign_.kind);
  }
  void Add(Edits edits, const Phrase& advice, double confidence, bool needs_array = false) {
    // A sign's operand may be its node, and so hold what else is to change.
    const auto overlap = [](const Edit& a, const Edit& b) { return a.span.end > b.span.start; };
    if (!edits.empty() && absl::c_adjacent_find(edits, overlap) == edits.end())
      changes_.push_back({std::move(edits), Say(advice), confidence, needs_array});
  }
  void WrapOperands(const Wrapper& wrapper, const Phrase& advice, double confidence) {
    Add(write_.Wrap(operands_, wrapper), advice, confidence);
  }
  // Both the key and what it is sought in.
  void WrapSearch(const Wrapper& key, const Wrapper& keys, const Phrase& advice,
                  double confidence) {
    if (lookup_) {
      Add(write_.Search(*lookup_, key.Around(write_.Text(lookup_->key)),
                        keys.Around(write_.KeysOf(*lookup_))),
          advice, confidence, true);
    } else if (probe_.tree()[sign_.node].kind == Node::kInfix) {
      Edits edits = write_.Wrap({sign_.other_operand}, keys);
      if (!key.before.empty()) edits.push_back(write_.Wrap({sign_.operand}, key)[0]);
      SortEdits(&edits);
      Add(std::move(edits), advice, confidence);
    }
  }

  // The references under the signs' nodes whose values pass a test, in the last run.
  std::vector<NodeIndex> LeavesWith(absl::FunctionRef<bool(const Value&)> test) const {
    NodeIndex top = sign_.node;
    while (probe_.IsArithmetic(probe_.ParentOf(top))) top = probe_.ParentOf(top);
    std::vector<NodeIndex> leaves;
    for (NodeIndex node = top + 1 - probe_.tree()[top].size; node <= top; ++node) {
      const std::optional<Datum> one = probe_.HasRun(node) && probe_.ValueOf(node).is_reference()
                                           ? probe_.OneOf(node)
                                           : std::nullopt;
      if (one && test(one->value)) leaves.push_back(node);
    }
    return leaves;
  }

  void Clean() {
    constexpr Phrase kAdvice = Phrase("remedy.clean", "Clean the text");
    uint8_t own = 0;
    uint8_t others = 0;
    for (const Sign& sign : signs_) {
      own |= BlemishesOf(sign.culprit.value);
      others |= BlemishesOf(sign.other.value);
    }
    if (Is({Sign::kKeyBySpaces})) {
      if (own != 0 && !probe_.IsLiteral(sign_.operand)) {
        WrapOperands(Wrapper::Cleaning(own), kAdvice, kShown);
      } else if (own != 0) {
        Add(write_.Replace(sign_.operand,
                           calc::Written(Tidied(probe_.ValueOf(sign_.operand).text()))),
            kAdvice, kShown);
      }
      if (others != 0)
        WrapSearch(Wrapper::Cleaning(own), Wrapper::Cleaning(others), kAdvice, kUsual);
    } else if (Is({Sign::kNotNumber, Sign::kNotFound, Sign::kKeyMissing, Sign::kRefused})) {
      // A part that is cut from a text is out of place if the text has more than it shows.
      const std::vector<NodeIndex> leaves = LeavesWith([&](const Value& value) {
        own |= BlemishesOf(value);
        return BlemishesOf(value) != 0 && !Tidied(value.text()).empty();
      });
      if (own != 0) Add(write_.Wrap(leaves, Wrapper::Cleaning(own)), kAdvice, kShown);
    }
  }

  void Convert() {
    const Value& value = sign_.culprit.value;
    const Wrapper as_text = {"", "&\"\""};
    if (Is({Sign::kKeyByType, Sign::kTextCompared}) &&
        NumberSpelt(value, probe_.calculation().calendar())) {
      const Wrapper clean = Wrapper::Cleaning(BlemishesOf(value) & ~kAnySpace);
      WrapOperands({"VALUE(" + clean.before, clean.after + ")"},
                   Phrase("remedy.as-number", "Read the text as a number"), kShown);
    } else if (Is({Sign::kKeyByType})) {
      WrapOperands(as_text, Phrase("remedy.key-as-text", "Make the key text"), kShown);
      if (const std::string& code = sign_.other.value.text(); IsCode(code)) {
        WrapOperands(Wrapper::Call("TEXT", "," + calc::Written(std::string(code.size(), '0'))),
                     Phrase("remedy.leading-zeros", "Give the key its leading zeros"), kUsual);
      }
    }
    if (Is({Sign::kKeyByType}))
      WrapSearch(Wrapper::Call("TRIM"), Wrapper::Call("TRIM"),
                 Phrase("remedy.both-as-text", "Compare both as text"), kUsual);
    if (Is({Sign::kKeyByRounding})) Round();
    if (Is({Sign::kNumberAsText}) && probe_.NameAt(sign_.node) == "SUM" &&
        probe_.OperandsOf(sign_.node).size() == 1) {
      Add(write_.Replace(sign_.node,
                         absl::StrCat("SUMPRODUCT(--", write_.Text(sign_.operand), ")")),
          Phrase("remedy.as-number", "Read the text as a number"), kPossible);
    }
    if (Is({Sign::kNotNumber}) && !probe_.IsLiteral(sign_.operand))
      ReadNumber(Tidied(value.text()));
  }

  void Round() {
    int places = 0;
    for (const Sign& sign : signs_)
      places = std::max(places, calc::Decimal::Of(sign.other.value.number()).places());
    const double key = sign_.culprit.value.number();
    if (places == 0 && calc::Round(key, 3) != std::round(key))
      return WrapOperands(Wrapper::Call("INT"), Phrase("remedy.drop-time", "Drop the time of day"),
                          kShown);
    constexpr int kSurePlaces = 8;
    const Wrapper round = Wrapper::Call("ROUND", absl::StrCat(",", std::min(places, kSurePlaces)));
    WrapOperands(round, Phrase("remedy.round-key", "Round the key"), kUsual);
    WrapSearch(round, round, Phrase("remedy.round-both", "Round both"), kPossible);
  }

  // From a text that Excel does not read by itself.
  void ReadNumber(const std::string& text) {
    constexpr Phrase kAdvice = Phrase("remedy.number-in-text", "Read the number in the text");
    static const RE2 kWithUnit(R"(([^\d.,-]*?) ?-?[\d,]*\.?\d+ ?([^\d.,]*))");
    static const RE2 kWithComma(R"(-?\d+,\d\d?)");
    static const RE2 kDayFirst(R"([0-3]\d[./-][01]\d[./-]\d{4})");
    std::string before;
    std::string after;
    if (RE2::FullMatch(text, kWithComma)) {
      WrapOperands(Wrapper::Call("SUBSTITUTE", R"(,",",".")"), kAdvice, kPossible);
    } else if (RE2::FullMatch(text, kDayFirst) && operands_.size() == 1) {
      Add(write_.Replace(sign_.operand, absl::StrReplaceAll("DATE(RIGHT(@,4),MID(@,4,2),LEFT(@,2))",
                                                            {{"@", write_.Text(sign_.operand)}})),
          Phrase("remedy.day-first", "Read the date with its day first"), kPossible);
    } else if (RE2::FullMatch(text, kWithUnit, &before, &after) &&
               before.empty() != after.empty()) {
      // The unit may scale the number, as "k" does.
      WrapOperands(
          Wrapper::Call("SUBSTITUTE", absl::StrCat(",", calc::Written(before + after), ",\"\"")),
          kAdvice, kPossible);
    }
  }

  void PassOverText() {
    constexpr Phrase kAdvice = Phrase("remedy.text-as-zero", "Count text as 0");
    // To pass over a text with digits would lose a number.
    const auto says_nothing = [](const Value& value) {
      return value.is_text() && absl::c_none_of(value.text(), absl::ascii_isdigit);
    };
    if (!Is({Sign::kNotNumber, Sign::kTextCompared}) || probe_.IsLiteral(sign_.operand) ||
        !absl::c_all_of(signs_, [&](const Sign& sign) { return says_nothing(sign.culprit.value); }))
      return;
    const bool is_empty = Tidied(sign_.culprit.value.text()).empty();
    // A day that is missing is not day 0, and a range that has its heading is in the wrong rows.
    if (!LeavesWith(IsRecentDay).empty() ||
        (sign_.kind == Sign::kNotNumber && sign_.other.place.exists() &&
         write_.Stretched(sign_.operand, {1, 1})))
      return;
    const bool adds = probe_.NameAt(sign_.node) == "+";
    if (!probe_.OneOf(sign_.operand)) {
      if (!probe_.TakesArrays(sign_.node)) return;
      const std::string range = write_.Text(sign_.operand);
      Add(write_.SplitProduct(sign_.operand), kAdvice, kUsual);
      return Add(
          write_.Replace(sign_.operand, absl::StrCat("IF(ISNUMBER(", range, "),", range, ",0)")),
          kAdvice, kPossible, true);
    }
    std::vector<NodeIndex> nodes = operands_;
    if (Is({Sign::kNotNumber})) {
      for (const NodeIndex leaf : LeavesWith(says_nothing)) {
        if (probe_.IsArithmetic(probe_.ParentOf(leaf))) nodes.push_back(leaf);
      }
      if (probe_.NameAt(sign_.node) == "+")
        Add(write_.AddUp(sign_.node), kAdvice, is_empty ? kUsual : kPossible);
    }
    Add(write_.Wrap(nodes, Wrapper::Call("N")), kAdvice, is_empty && adds ? kUsual : kPossible);
  }

  void ChangeMatch() {
    if (lookup_ && lookup_->mode_place != 0 && Is({Sign::kUnsorted, Sign::kBelowKeys}) &&
        absl::c_none_of(signs_, std::mem_fn(&Sign::needs_bands))) {
      Add(write_.SetArgument(sign_.node, lookup_->mode_place,
                             lookup_->keys == Lookup::kAll ? "0" : "FALSE"),
          Phrase("remedy.exact-match", "Ask for an exact match"), kShown);
    } else if (lookup_ && Is({Sign::kKeyMissing}) && IsBetweenBands()) {
      Add(write_.SetArgument(sign_.node, lookup_->mode_place,
                             lookup_->is_modern              ? "-1"
                             : lookup_->keys == Lookup::kAll ? "1"
                                                             : "TRUE"),
          Phrase("remedy.band", "Take the band that the key falls in"), kPossible);
    } else if (Is({Sign::kNotFound}) && probe_.NameAt(sign_.node) == "FIND") {
      Add(write_.Replace(probe_.tree()[sign_.node].first_child, "SEARCH"),
          Phrase("remedy.any-case", "Let letter case not count"), kUsual);
    } else if (Is({Sign::kNeverMatches}) && probe_.IsLiteral(sign_.operand) &&
               sign_.culprit.value.is_text()) {
      const std::string& typed = probe_.ValueOf(sign_.operand).text();
      const std::string& sought = sign_.culprit.value.text();
      const bool is_misspelt = sign_.other.place.exists();
      const std::string meant =
          is_misspelt ? sign_.other.value.text() : absl::StrReplaceAll(sought, {{"\"", ""}});
      Add(write_.Replace(sign_.operand,
                         calc::Written(typed.substr(0, typed.size() - sought.size()) + meant)),
          is_misspelt ? Phrase("remedy.spell-as-data", "Spell it as the data does")
                      : Phrase("remedy.drop-quote", "Take the quote out"),
          kUsual);
    } else if (Is({Sign::kNotInLine}) && probe_.style() == FormulaCell::kPlain) {
      changes_.push_back({{}, Say("remedy.as-array", "Calculate it as an array"), kUsual, true});
    }
  }

  // Sorted keys that are few and far apart are the limits of bands, and not a list with one
  // missing.
  bool IsBetweenBands() const {
    constexpr double kLeastStep = 5;
    const Range line = lookup_.value_or(Lookup()).Line(probe_);
    const Survey::Order& keys = survey_.OrderOf(line, Value::kNumber);
    return sign_.culprit.value.is_number() && keys.rise && !keys.fall &&
           keys.most.value.number() - keys.least.value.number() >=
               kLeastStep * static_cast<double>(line.CountHeld() - 1) &&
           std::fmod(keys.rise->second.value.number(), kLeastStep) == 0 &&
           std::fmod(keys.most.value.number(), kLeastStep) == 0;
  }

  void MoveRanges() {
    const bool is_one = sign_.operand != kNoNode && probe_.OneOf(sign_.operand);
    if (Is({Sign::kHeadingRead, Sign::kYearInTotal}) ||
        (Is({Sign::kNotNumber}) && sign_.other.place.exists())) {
      const bool moves_whole = is_one || LagsByARow();
      Add(moves_whole ? write_.Move(sign_.operand, {1, 1})
                      : write_.MoveInStep(sign_.operand, {1, 0}),
          Phrase("remedy.below-heading", "Start below the heading"),
          is_one || Is({Sign::kYearInTotal}) ? kPossible : kShown);
    } else if (Is({Sign::kEmptyFactor})) {
      const int64_t down = int64_t{sign_.other.place.row} - sign_.culprit.place.row;
      const int64_t across = int64_t{sign_.other.place.column} - sign_.culprit.place.column;
      Add(write_.Move(sign_.operand, {down, down, across, across}),
          Phrase("remedy.cell-beside", "Read the cell beside it"), kPossible);
    } else if (lookup_ && Is({Sign::kKeyOutside})) {
      const NodeIndex around = probe_.ParentOf(sign_.node);
      if (probe_.cell() != probe_.origin())
        Add(write_.Anchor(around != kNoNode && probe_.NameAt(around) == "INDEX" ? around
                                                                                : sign_.node),
            Phrase("remedy.anchor-range", "Anchor the range with $"), kShown);
      SearchWhereItIs(*lookup_);
    }
  }

  // Another range of the formula is as long as the operand, and starts a row further down.
  bool LagsByARow() const {
    const Area own = AreaAt(probe_.formula(), sign_.operand).value_or(Area());
    for (NodeIndex node = 0; node < probe_.tree().root(); ++node) {
      const std::optional<Area> other = AreaAt(probe_.formula(), node);
      if (other && other->first.row == own.first.row + 1 && other->last.row == own.last.row + 1)
        return true;
    }
    return false;
  }

  void SearchWhereItIs(const Lookup& lookup) {
    const Rect& line = sign_.among;
    Rect all = line;
    for (const Sign& sign : signs_) {
      if (sign.among == line) all = all.Around(Rect::Of(sign.other.place));
    }
    const bool is_down = line.columns() == 1;
    const int64_t aside = is_down ? int64_t{sign_.other.place.column} - line.left
                                  : int64_t{sign_.other.place.row} - line.top;
    if (aside == 0) {
      using Stretch = Rewriter::Stretch;
      return Add(
          write_.MoveInStep(lookup.table,
                            is_down ? Stretch{int64_t{all.top} - line.top, all.bottom - line.bottom}
                                    : Stretch{0, 0, all.left - line.left, all.right - line.right}),
          Phrase("remedy.rest-of-list", "Take in the rest of the list"), kUsual);
    }
    const std::optional<std::string> keys =
        lookup.keys != Lookup::kAll && aside > 0 &&
                std::cmp_less(aside,
                              probe_.RangeOf(lookup.table).size() / lookup.Line(probe_).rows())
            ? write_.KeysOf(lookup, aside)
        : lookup.keys != Lookup::kAll
            ? std::nullopt
            : write_.Stretched(lookup.table, is_down ? Rewriter::Stretch{0, 0, aside, aside}
                                                     : Rewriter::Stretch{aside, aside});
    if (keys)
      Add(write_.Search(lookup, write_.Text(lookup.key), *keys),
          Phrase("remedy.search-elsewhere", "Search where the key is"), kPossible);
  }

  // The table takes in the data beside it, and the index asks for no more than there then is.
  void FitIndex() {
    if (!Is({Sign::kPastTable}) || !probe_.ValueOf(sign_.other_operand).is_reference()) return;
    const Rect table = probe_.ValueOf(sign_.other_operand).rect();
    const absl::Span<const NodeIndex> operands = probe_.OperandsOf(sign_.node);
    const bool is_across = lookup_               ? lookup_->keys == Lookup::kFirstColumn
                           : operands.size() > 2 ? sign_.operand == operands[2]
                                                 : table.rows() == 1;
    double wanted = 0;
    for (const Sign& sign : signs_)
      wanted = std::max(wanted, std::trunc(sign.culprit.value.number()));
    const uint32_t size = is_across ? table.columns() : table.rows();
    uint32_t filled = size;
    for (; filled < wanted; ++filled) {
      const std::optional<Rect> next =
          is_across ? Rect::At(table.sheet, table.top, table.left + filled, table.rows(), 1)
                    : Rect::At(table.sheet, table.top + filled, table.left, 1, table.columns());
      if (!next || probe_.calculation().cells().CountUsed(*next) == 0 ||
          next->Holds(Rect::Of(probe_.cell())))
        break;
    }
    Edits edits;
    if (filled > size) {
      edits = write_.Move(sign_.other_operand, is_across ? Rewriter::Stretch{0, 0, 0, filled - size}
                                                         : Rewriter::Stretch{0, filled - size});
      if (edits.empty()) return;
    }
    if (filled == wanted)
      return Add(std::move(edits), Phrase("remedy.widen-table", "Widen the table"), kShown);
    if (!probe_.IsLiteral(sign_.operand)) return;
    edits.push_back(write_.Replace(sign_.operand, absl::StrCat(filled))[0]);
    Add(std::move(edits), Phrase("remedy.last-of-table", "Ask for the last that the table has"),
        kPossible);
  }

  // Only where the order is easy to get wrong: most calls give something for any order.
  void SwapArguments() {
    const absl::Span<const NodeIndex> operands = probe_.OperandsOf(sign_.node);
    if (probe_.tree()[sign_.node].kind != Node::kCall || operands.size() < 2) return;
    constexpr Phrase kAdvice = Phrase("remedy.swap", "Swap the arguments");
    if (Is({Sign::kNotFound}) || (Is({Sign::kRefused}) && probe_.NameAt(sign_.node) == "DATEDIF"))
      return Add(write_.Swap(operands[0], operands[1]), kAdvice, kPossible);
    if (!Is({Sign::kNotNumber, Sign::kNotInLine})) return;
    for (size_t i = 0; i < operands.size(); ++i) {
      const std::optional<Datum> one =
          probe_.HasRun(operands[i]) ? probe_.OneOf(operands[i]) : std::nullopt;
      const calc::Wants wants = probe_.FunctionAt(sign_.node)->At(i);
      if (one && one->value.is_number() &&
          (wants == calc::Wants::kText || !calc::IsSingle(wants)) && wants != calc::Wants::kResult)
        Add(write_.Swap(operands[i], sign_.operand), kAdvice, kPossible);
    }
  }

  // Only for what data that is still to come, or is missing, will give from time to time.
  void Guard() {
    constexpr Phrase kAdvice = Phrase("remedy.guard", "Show nothing where there is no answer");
    if (Is({Sign::kNothingKept}))
      return Add(write_.SetArgument(sign_.node, 2, "\"\""), kAdvice, kUsual);
    const bool misses = Is({Sign::kKeyMissing, Sign::kBelowKeys, Sign::kEmptyKey});
    const bool is_empty = Is({Sign::kNotNumber}) && Tidied(sign_.culprit.value.text()).empty();
    if (!misses && !is_empty && !Is({Sign::kZero, Sign::kNoNumbers, Sign::kNotFound})) return;
    const bool can_test =
        (Is({Sign::kZero, Sign::kEmptyKey}) || (is_empty && sign_.culprit.value.text().empty())) &&
        operands_.size() == 1 && probe_.OneOf(sign_.operand) &&
        AreaAt(probe_.formula(), sign_.operand);
    const std::string whole = write_.Text(probe_.top());
    // Which is better depends on what reads the cell.
    constexpr Phrase kZero = Phrase("remedy.guard-zero", "Show 0 where there is no answer");
    for (const auto& [instead, advice] : {std::pair("\"\"", kAdvice), std::pair("0", kZero)}) {
      Add(write_.Replace(probe_.top(),
                         can_test ? absl::StrCat("IF(", write_.Text(sign_.operand),
                                                 Is({Sign::kZero}) ? "=0," : "=\"\",", instead, ",",
                                                 whole, ")")
                                  : absl::StrCat(misses ? write_.NameOf("IFNA") : "IFERROR", "(",
                                                 whole, ",", instead, ")")),
          advice, kHiding);
      changes_.back().only_hides = true;
    }
  }

  const Probe& probe_;
  const absl::Span<const Sign> signs_;
  Survey& survey_;
  const Sign& sign_ = signs_[0];
  const Rewriter write_{probe_};
  const std::optional<Lookup> lookup_ = Lookup::At(probe_, sign_.node);
  std::vector<NodeIndex> operands_;  // Of all the signs.
  std::vector<Change> changes_;
};

}  // namespace

std::vector<Change> ProposeChanges(const Probe& probe, absl::Span<const Sign> signs,
                                   Survey& survey) {
  return Proposer(probe, signs, survey).Run();
}

}  // namespace lastmile::audit
