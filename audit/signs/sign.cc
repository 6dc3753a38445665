#include "audit/signs/sign.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "audit/watch/texts.h"
#include "calc/addresses.h"
#include "engine/text/unicode.h"

namespace lastmile::audit {
namespace {

class Explainer {
 public:
  Explainer(const Probe& probe, const Sign& sign, bool stands_alone)
      : probe_(probe), sign_(sign), stands_alone_(stands_alone) {}

  Wording Run() const {
    switch (sign_.kind) {
      case Sign::kKeyBySpaces:
        return BlemishesOf(culprit_.value) != 0 ? BySpaces(culprit_, other_)
                                                : BySpaces(other_, culprit_);
      case Sign::kKeyByType:
        return ByType();
      case Sign::kKeyByRounding:
        return ByRounding();
      case Sign::kUnsorted:
        return Say("cause.unsorted",
                   // TRANSLATORS: {first} and {second} are values, perhaps with their cells.
                   "{function} takes its keys to be sorted, but {first} comes before {second}. "
                   "Sort them, unless only an exact match is wanted",
                   {{"function", LocalTerm{name_}},
                    {"first", Placed(culprit_)},
                    {"second", Placed(other_)}});
      case Sign::kNumberAsText:
        return NumberAsText();
      case Sign::kTextCompared:
        return TextCompared();
      case Sign::kNeverMatches:
        return NeverMatches();
      case Sign::kYearInTotal:
        return Say("cause.heading-in-total",
                   "{function} takes in {value}, which is the column's heading",
                   {{"function", LocalTerm{name_}}, {"value", Placed(culprit_)}});
      case Sign::kEmptyFactor:
        return Say("cause.empty-factor",
                   "{source} is empty, and counts as 0; {other_source} has {other}, which no "
                   "formula reads",
                   {{"source", Subject()},
                    {"other_source", Source(other_, kNoNode)},
                    {"other", Plain(other_.value)}});
      case Sign::kHeadingRead:
        return Say("cause.heading-read", "{value} is a heading, and the numbers start below it",
                   {{"value", Placed(culprit_)}});
      default:
        return ExplainError();
    }
  }

 private:
  Wording ExplainError() const {
    switch (sign_.kind) {
      case Sign::kLostReference:
        return LostReference();
      case Sign::kUnknownName:
        return Say("cause.undefined", "{name} is not defined", {{"name", Part(sign_.node)}});
      case Sign::kBlocked:
        return Blocked();
      case Sign::kNotInLine:
        return Say("cause.not-in-line", "{range} has no cell in this formula's row or column",
                   {{"range", Part(sign_.operand)}});
      case Sign::kNotNumber:
        return NotNumber();
      case Sign::kSizes:
        // TRANSLATORS: Each size is such as "3 rows and 1 column".
        return Say("cause.sizes", "{range} has {size}, but {other_range} has {other_size}",
                   {{"range", Part(sign_.operand)},
                    {"size", Size(sign_.operand)},
                    {"other_range", Part(sign_.other_operand)},
                    {"other_size", Size(sign_.other_operand)}});
      case Sign::kEmptyKey:
        return EmptyKey();
      case Sign::kKeyOutside:
        return Say("cause.key-outside", "{key} is in {cell}, but {function} searches only {range}",
                   {{"key", Plain(culprit_.value)},
                    {"cell", Source(other_, kNoNode)},
                    {"function", LocalTerm{name_}},
                    {"range", Address(sign_.among)}});
      case Sign::kKeyMissing:
        return Say("cause.key-missing", "{key} is not in {range}",
                   {{"key", Placed(culprit_)}, {"range", Line()}});
      case Sign::kBelowKeys:
        return Say("cause.below-keys", "{key} comes before the first key, {first}",
                   {{"key", Placed(culprit_)}, {"first", Placed(other_)}});
      case Sign::kPastTable:
        return Say("cause.past-table",
                   // TRANSLATORS: {index} is the number of a row or a column.
                   "{function} is asked for place {index}, but {range} has {size}",
                   {{"function", LocalTerm{name_}},
                    {"index", Plain(culprit_.value)},
                    {"range", Part(sign_.other_operand)},
                    {"size", Size(sign_.other_operand)}});
      case Sign::kZero:
        return Say(culprit_.value.is_blank()
                       ? Phrase("cause.divides-by-empty", "it divides by {divisor}, which is empty")
                       : Phrase("cause.divides-by-zero", "it divides by {divisor}, which is 0"),
                   {{"divisor", Part(sign_.operand)}});
      case Sign::kNoNumbers:
        return Say("cause.no-numbers", "{function} finds too few numbers to work on",
                   {{"function", LocalTerm{name_}}});
      case Sign::kNotFound:
        return Say("cause.not-in-text", "{sought} is not in {text}",
                   {{"sought", Plain(culprit_.value)}, {"text", Placed(other_)}});
      case Sign::kNothingKept:
        return Say("cause.nothing-kept", "{function} keeps nothing",
                   {{"function", LocalTerm{name_}}});
      case Sign::kPadded:
        return Say("cause.padded", "the array formula has more cells than its result has values");
      default:
        return Refused();
    }
  }

  bool IsCall() const { return probe_.tree()[sign_.node].kind == Node::kCall; }

  // A piece of a formula, which no tongue changes, but the author's locale does.
  static Wording Term(const std::string& text) {
    return Wording::Copied("", "{text}", {{"text", LocalTerm{text}}});
  }
  Wording Part(NodeIndex node) const { return Term(probe_.Show(node)); }
  static Wording Plain(const Value& value) {
    return value.is_text() ? Wording::Verbatim(Quoted(value)) : Term(Quoted(value));
  }

  std::string Address(const Rect& cells) const {
    const Area area = cells.rows() == Area::kLastRow ? Area{{cells.left, 0}, {cells.right, 0}, true}
                                                     : cells.area();
    if (cells.sheet == probe_.cell().sheet) return area.Text();
    return PlaceOf(probe_.calculation().book().sheets[cells.sheet].name, area.Text());
  }
  bool IsInFormula(const Datum& datum, NodeIndex node) const {
    return !datum.place.exists() && (node == kNoNode || probe_.IsLiteral(node));
  }
  Wording Source(const Datum& datum, NodeIndex node) const {
    if (datum.place.exists()) return Wording::Verbatim(Address(Rect::Of(datum.place)));
    // TRANSLATORS: A {source}, in the place of a cell's address.
    return IsInFormula(datum, node) ? Say("source.formula", "the formula") : Part(node);
  }
  // The culprit's source, with which a clause begins.
  Wording Subject() const {
    if (!stands_alone_ || !IsInFormula(culprit_, sign_.operand))
      return Source(culprit_, sign_.operand);
    // TRANSLATORS: A {source} that begins a sentence, in the place of a cell's address.
    return Say("source.formula.first", "The formula");
  }
  Wording Placed(const Datum& datum) const {
    if (!datum.place.exists()) return Plain(datum.value);
    // TRANSLATORS: A noun phrase, such as: "Nut" in A2.
    return Say("value.in-cell", "{value} in {cell}",
               {{"value", Plain(datum.value)}, {"cell", Address(Rect::Of(datum.place))}});
  }
  Wording Line() const {
    return sign_.among.top != 0 ? Wording::Verbatim(Address(sign_.among))
                                : Part(sign_.other_operand);
  }
  static Wording Typed(const Value& value) {
    // TRANSLATORS: What a cell has, or a part of a formula gives.
    constexpr Phrase kEmpty = Phrase("value.empty-text", "empty text (\"\")");
    // TRANSLATORS: What a cell has, or a part of a formula gives.
    constexpr Phrase kText = Phrase("value.text", "the text {value}");
    // TRANSLATORS: What a cell has, or a part of a formula gives.
    constexpr Phrase kNumber = Phrase("value.number", "the number {value}");
    if (!value.is_text() && !value.is_number()) return Plain(value);
    return Say(value.is_number()      ? kNumber
               : value.text().empty() ? kEmpty
                                      : kText,
               {{"value", Plain(value)}});
  }
  // A cell or a literal has the culprit, and any other part of a formula gives it.
  Wording Holding(const Phrase& has, const Phrase& gives, const Wording& value) const {
    const bool is_made = !culprit_.place.exists() && !probe_.IsLiteral(sign_.operand);
    return Say(is_made ? gives : has, {{"source", Subject()}, {"value", value}});
  }
  Wording Holding(const Phrase& has, const Phrase& gives) const {
    return Holding(has, gives, Typed(culprit_.value));
  }
  Wording Size(NodeIndex node) const {
    const Range range = probe_.RangeOf(node);
    // TRANSLATORS: What a range has, such as "3 rows and 1 column".
    return Say("size", "{rows} and {columns}",
               {{"rows", SayCount("size.rows", "{count} row", "{count} rows", range.rows())},
                {"columns",
                 SayCount("size.columns", "{count} column", "{count} columns", range.columns())}});
  }

  Wording BySpaces(const Datum& odd, const Datum& tidy) const {
    return Say(
        "cause.key-spaces",
        // TRANSLATORS: Each cause.* may follow a colon, as in "#N/A: …". Those that begin with a
        // hole may also stand alone. A {source} is a cell's address, a part of a formula or
        // source.formula.
        "{value} has {blemish}; {other_source} has {other}",
        {{"value", Placed(odd)},
         {"blemish", DescribeBlemishes(BlemishesOf(odd.value))},
         {"other_source", Source(tidy, &tidy == &culprit_ ? sign_.operand : sign_.other_operand)},
         {"other", Plain(tidy.value)}});
  }

  Wording ByType() const {
    return Holding(
               Phrase(
                   "cause.key-type.has",
                   // TRANSLATORS: {value} and {other} are value.text or value.number.
                   "{source} has {value}, but {other_source} has {other}, and the two never match"),
               Phrase("cause.key-type.gives",
                      "{source} gives {value}, but {other_source} has {other}, and the two never "
                      "match"))
        .With({{"other_source", Source(other_, sign_.other_operand)},
               {"other", Typed(other_.value)}});
  }

  Wording ByRounding() const {
    const Wording wording =
        Quoted(culprit_.value) == Quoted(other_.value)
            ? Holding(Phrase("cause.key-digits.has",
                             "{source} has {value}, which is not quite the {other} in "
                             "{other_source}: they differ in digits that do not show"),
                      Phrase("cause.key-digits.gives",
                             "{source} gives {value}, which is not quite the {other} in "
                             "{other_source}: they differ in digits that do not show"))
            : Holding(
                  Phrase("cause.key-rounding.has",
                         "{source} has {value}, which is not quite the {other} in {other_source}"),
                  Phrase(
                      "cause.key-rounding.gives",
                      "{source} gives {value}, which is not quite the {other} in {other_source}"));
    return wording.With(
        {{"other", Plain(other_.value)}, {"other_source", Source(other_, sign_.other_operand)}});
  }

  // The text is always in a cell.
  Wording NumberAsText() const {
    return Say(
        IsCall() ? Phrase("cause.number-as-text",
                          "{source} has {value}, which {function} does not take for a number")
                 : Phrase("cause.number-as-text.compared",
                          "{source} has {value}, which is greater than every number"),
        {{"source", Subject()}, {"value", Typed(culprit_.value)}, {"function", LocalTerm{name_}}});
  }

  Wording TextCompared() const {
    const Wording wording =
        name_ == "=" || name_ == "<>"
            ? Holding(Phrase("cause.text-equals.has",
                             "{source} has {value}, and text never equals the number {number}"),
                      Phrase("cause.text-equals.gives",
                             "{source} gives {value}, and text never equals the number {number}"))
            : Holding(
                  Phrase("cause.text-ordered.has",
                         "{source} has {value}, and any text is more than the number {number}"),
                  Phrase("cause.text-ordered.gives",
                         "{source} gives {value}, and any text is more than the number {number}"));
    return wording.With({{"number", Plain(other_.value)}});
  }

  Wording NeverMatches() const {
    const Wording range = Part(sign_.other_operand);
    if (!culprit_.value.is_text()) {
      return Say(stands_alone_ ? Phrase("never-matches.no-number",
                                        "No cell of {range} is a number, so none can match")
                               : Phrase("cause.no-number-to-match",
                                        "no cell of {range} is a number, so none can match"),
                 {{"range", range}});
    }
    if (!other_.place.exists()) {
      return Say(stands_alone_
                     ? Phrase("never-matches.stray-quote",
                              "The criterion has a stray quote, which no cell of {range} has")
                     : Phrase("cause.stray-quote",
                              "the criterion has a stray quote, which no cell of {range} has"),
                 {{"range", range}});
    }
    return Say(stands_alone_ ? Phrase("never-matches.misspelt",
                                      "No cell of {range} is {value}; {cell} has {other}")
                             : Phrase("cause.misspelt-criterion",
                                      "no cell of {range} is {value}; {cell} has {other}"),
               {{"range", range},
                {"value", Plain(culprit_.value)},
                {"cell", Source(other_, kNoNode)},
                {"other", Plain(other_.value)}});
  }

  Wording LostReference() const {
    if (culprit_.value.is_text()) {
      const bool lacks_quotes = absl::StrContains(culprit_.value.text(), ' ') &&
                                !absl::StrContains(culprit_.value.text(), '\'');
      return Say(
          lacks_quotes
              ? Phrase(
                    "cause.no-reference.unquoted",
                    "{text} is no reference, and a sheet's name with a space needs single quotes")
              : Phrase("cause.no-reference", "{text} is no reference"),
          {{"text", Plain(culprit_.value)}});
    }
    if (probe_.IsLiteral(sign_.node))
      return Say("cause.deleted-cells", "it refers to cells that were deleted");
    return Say("cause.missing-cells", "{part} refers to cells that are not there",
               {{"part", Part(sign_.node)}});
  }

  Wording Blocked() const {
    if (sign_.among.top == 0)
      return Say("cause.spill-off-sheet", "its result would run off the sheet");
    if (!culprit_.place.exists()) {
      return Say("cause.spill-obstructed",
                 "its result needs {range}, but a table or a merged cell is in the way",
                 {{"range", Address(sign_.among)}});
    }
    return Say("cause.spill-blocked", "its result needs {range}, but {cell} is not empty",
               {{"range", Address(sign_.among)}, {"cell", Source(culprit_, kNoNode)}});
  }

  Wording EmptyKey() const {
    const Wording wording =
        culprit_.value.is_blank()
            ? Say("cause.empty-key", "{source} is empty, so {function} has nothing to find",
                  {{"source", Subject()}})
            : Holding(Phrase("cause.empty-key.has",
                             "{source} has {value}, so {function} has nothing to find"),
                      Phrase("cause.empty-key.gives",
                             "{source} gives {value}, so {function} has nothing to find"));
    return wording.With({{"function", LocalTerm{name_}}});
  }

  Wording NotNumber() const {
    Wording value = Typed(culprit_.value);
    if (const uint8_t blemishes = BlemishesOf(culprit_.value); (blemishes & ~kAnySpace) != 0) {
      // TRANSLATORS: A noun phrase, such as: the text "12", with a no-break space.
      value = Say("value.with-blemish", "{value}, with {blemish}",
                  {{"value", value}, {"blemish", DescribeBlemishes(blemishes)}});
    }
    const Wording wording =
        other_.place.exists()
            ? Holding(
                  Phrase("cause.heading-not-number.has",
                         "{source} has {value}, which is a heading, and {function} needs a number"),
                  Phrase(
                      "cause.heading-not-number.gives",
                      "{source} gives {value}, which is a heading, and {function} needs a number"),
                  value)
            : Holding(Phrase("cause.not-number.has",
                             "{source} has {value}, and {function} needs a number"),
                      Phrase("cause.not-number.gives",
                             "{source} gives {value}, and {function} needs a number"),
                      value);
    if (IsCall()) return wording.With({{"function", LocalTerm{name_}}});
    return wording.With(
        {{"function", absl::StrCat("'", absl::StrReplaceAll(name_, {{"x", ""}}), "'")}});
  }

  Wording Refused() const {
    constexpr size_t kMostShown = 5;
    // TRANSLATORS: An empty argument, among the {values} of cause.no-answer.
    constexpr Phrase kNothing = Phrase("value.nothing", "nothing");
    std::vector<Wording> given;
    for (const NodeIndex operand : probe_.OperandsOf(sign_.node)) {
      const std::optional<Datum> one =
          probe_.HasRun(operand) ? probe_.OneOf(operand) : std::nullopt;
      given.push_back(given.size() == kMostShown ? Wording::Verbatim("…")
                      : !one                     ? Part(operand)
                      : one->value.is_blank()    ? Say(kNothing)
                                                 : Plain(one->value));
      if (given.size() > kMostShown) break;
    }
    if (given.empty())
      return Say("cause.no-value", "{part} has no value", {{"part", Part(sign_.node)}});
    if (name_ == "x_x") {
      return Say("cause.no-common-cell", "{ranges} have no cell in common",
                 {{"ranges", SayList(given, LastJoint::kAnd)}});
    }
    return Say("cause.no-answer", "{function} has no answer for {values}",
               {{"function", LocalTerm{name_}}, {"values", SayList(given)}});
  }

  const Probe& probe_;
  const Sign& sign_;
  const bool stands_alone_;
  const Datum& culprit_ = sign_.culprit;
  const Datum& other_ = sign_.other;
  const std::string name_{probe_.NameAt(sign_.node)};
};

}  // namespace

Wording Explain(const Probe& probe, const Sign& sign, bool stands_alone) {
  return Explainer(probe, sign, stands_alone).Run();
}

std::string Quoted(const Value& value) {
  if (!value.is_text()) return calc::Shown(value);
  return calc::Written(
      absl::StrReplaceAll(Excerpt(value.text()), {{"\n", "\\n"}, {"\r", "\\r"}, {"\t", "\\t"}}));
}

}  // namespace lastmile::audit
