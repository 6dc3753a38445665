#include "audit/signs/sign.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "audit/watch/texts.h"
#include "calc/addresses.h"
#include "engine/text/unicode.h"

namespace lastmile::audit {
namespace {

using absl::StrCat;

class Explainer {
 public:
  Explainer(const Probe& probe, const Sign& sign) : probe_(probe), sign_(sign) {}

  std::string Run() const {
    const std::string key = Quoted(culprit_.value);
    switch (sign_.kind) {
      case Sign::kKeyBySpaces:
        return BlemishesOf(culprit_.value) != 0 ? BySpaces(culprit_, other_)
                                                : BySpaces(other_, culprit_);
      case Sign::kKeyByType:
        return StrCat(Holding(), ", but ", Source(other_, sign_.other_operand), " has ",
                      Typed(other_.value), ", and the two never match");
      case Sign::kKeyByRounding:
        return StrCat(
            Holding(), ", which is not quite the ", Quoted(other_.value), " in ",
            Source(other_, sign_.other_operand),
            key == Quoted(other_.value) ? ": they differ in digits that do not show" : "");
      case Sign::kUnsorted:
        return StrCat(name_, " takes its keys to be sorted, but ", key, In(culprit_),
                      " comes before ", Quoted(other_.value), In(other_),
                      ". Sort them, unless only an exact match is wanted");
      case Sign::kNumberAsText:
        return StrCat(Holding(), ", which ",
                      IsCall() ? StrCat(name_, " does not take for a number")
                               : "is greater than every number");
      case Sign::kTextCompared:
        return StrCat(Holding(), ", and ",
                      name_ == "=" || name_ == "<>" ? "text never equals" : "any text is more than",
                      " the number ", Quoted(other_.value));
      case Sign::kNeverMatches:
        return NeverMatches();
      case Sign::kYearInTotal:
        return StrCat(name_, " takes in ", key, In(culprit_), ", which is the column's heading");
      case Sign::kEmptyFactor:
        return StrCat(Holding(), ", and counts as 0; ", Source(other_, kNoNode), " has ",
                      Quoted(other_.value), ", which no formula reads");
      case Sign::kHeadingRead:
        return StrCat(key, In(culprit_), " is a heading, and the numbers start below it");
      default:
        return ExplainError(key);
    }
  }

 private:
  std::string ExplainError(const std::string& key) const {
    switch (sign_.kind) {
      case Sign::kLostReference:
        if (culprit_.value.is_text()) {
          const bool lacks_quotes = absl::StrContains(culprit_.value.text(), ' ') &&
                                    !absl::StrContains(culprit_.value.text(), '\'');
          return StrCat(
              key, " is no reference",
              lacks_quotes ? ", and a sheet's name with a space needs single quotes" : "");
        }
        return probe_.IsLiteral(sign_.node)
                   ? "it refers to cells that were deleted"
                   : StrCat(probe_.Show(sign_.node), " refers to cells that are not there");
      case Sign::kUnknownName:
        return StrCat(probe_.Show(sign_.node), " is not defined");
      case Sign::kBlocked:
        return Blocked();
      case Sign::kNotInLine:
        return StrCat(probe_.Show(sign_.operand), " has no cell in this formula's row or column");
      case Sign::kNotNumber:
        return NotNumber();
      case Sign::kSizes:
        return StrCat(probe_.Show(sign_.operand), " has ", Size(sign_.operand), ", but ",
                      probe_.Show(sign_.other_operand), " has ", Size(sign_.other_operand));
      case Sign::kEmptyKey:
        return StrCat(Holding(), ", so ", name_, " has nothing to find");
      case Sign::kKeyOutside:
        return StrCat(key, " is in ", Source(other_, kNoNode), ", but ", name_, " searches only ",
                      Address(sign_.among));
      case Sign::kKeyMissing:
        return StrCat(key, In(culprit_), " is not in ", Line());
      case Sign::kBelowKeys:
        return StrCat(key, In(culprit_), " comes before the first key, ", Quoted(other_.value),
                      In(other_));
      case Sign::kPastTable:
        return StrCat(name_, " is asked for place ", key, ", but ",
                      probe_.Show(sign_.other_operand), " has ", Size(sign_.other_operand));
      case Sign::kZero:
        return StrCat("it divides by ", probe_.Show(sign_.operand), ", which is ",
                      culprit_.value.is_blank() ? "empty" : "0");
      case Sign::kNoNumbers:
        return StrCat(name_, " finds too few numbers to work on");
      case Sign::kNotFound:
        return StrCat(key, " is not in ", Quoted(other_.value), In(other_));
      case Sign::kNothingKept:
        return StrCat(name_, " keeps nothing");
      case Sign::kPadded:
        return "the array formula has more cells than its result has values";
      default:
        return Refused();
    }
  }

  bool IsCall() const { return probe_.tree()[sign_.node].kind == Node::kCall; }

  std::string Address(const Rect& cells) const {
    const Area area = cells.rows() == Area::kLastRow ? Area{{cells.left, 0}, {cells.right, 0}, true}
                                                     : cells.area();
    if (cells.sheet == probe_.cell().sheet) return area.Text();
    return PlaceOf(probe_.calculation().book().sheets[cells.sheet].name, area.Text());
  }
  std::string Source(const Datum& datum, NodeIndex node) const {
    if (datum.place.exists()) return Address(Rect::Of(datum.place));
    return node == kNoNode || probe_.IsLiteral(node) ? "the formula" : probe_.Show(node);
  }
  std::string In(const Datum& datum) const {
    return datum.place.exists() ? StrCat(" in ", Address(Rect::Of(datum.place))) : "";
  }
  std::string Line() const {
    return sign_.among.top != 0 ? Address(sign_.among) : probe_.Show(sign_.other_operand);
  }
  static std::string Typed(const Value& value) {
    if (value.is_text() && value.text().empty()) return "empty text (\"\")";
    return StrCat(value.is_text()     ? "the text "
                  : value.is_number() ? "the number "
                                      : "",
                  Quoted(value));
  }
  std::string Holding() const {
    const std::string source = Source(culprit_, sign_.operand);
    if (culprit_.value.is_blank()) return StrCat(source, " is empty");
    const bool is_made = !culprit_.place.exists() && !probe_.IsLiteral(sign_.operand);
    return StrCat(source, is_made ? " gives " : " has ", Typed(culprit_.value));
  }
  std::string Size(NodeIndex node) const {
    const Range range = probe_.RangeOf(node);
    return StrCat(range.rows(), range.rows() == 1 ? " row" : " rows", " and ", range.columns(),
                  range.columns() == 1 ? " column" : " columns");
  }

  std::string BySpaces(const Datum& odd, const Datum& tidy) const {
    return StrCat(Quoted(odd.value), In(odd), " has ", DescribeBlemishes(BlemishesOf(odd.value)),
                  "; ", Source(tidy, &tidy == &culprit_ ? sign_.operand : sign_.other_operand),
                  " has ", Quoted(tidy.value));
  }

  std::string NeverMatches() const {
    const std::string start = StrCat("no cell of ", probe_.Show(sign_.other_operand));
    if (!culprit_.value.is_text()) return StrCat(start, " is a number, so none can match");
    if (!other_.place.exists())
      return StrCat("the criterion has a stray quote, which ", start, " has");
    return StrCat(start, " is ", Quoted(culprit_.value), "; ", Source(other_, kNoNode), " has ",
                  Quoted(other_.value));
  }

  std::string Blocked() const {
    if (sign_.among.top == 0) return "its result would run off the sheet";
    return StrCat("its result needs ", Address(sign_.among), ", but ",
                  culprit_.place.exists() ? StrCat(Source(culprit_, kNoNode), " is not empty")
                                          : "a table or a merged cell is in the way");
  }

  std::string NotNumber() const {
    const uint8_t blemishes = BlemishesOf(culprit_.value);
    const bool hides = (blemishes & ~kAnySpace) != 0;
    return StrCat(Holding(), hides ? StrCat(", with ", DescribeBlemishes(blemishes)) : "",
                  other_.place.exists() ? ", which is a heading" : "", ", and ",
                  IsCall() ? name_ : StrCat("'", absl::StrReplaceAll(name_, {{"x", ""}}), "'"),
                  " needs a number");
  }

  std::string Refused() const {
    constexpr size_t kMostShown = 5;
    std::vector<std::string> given;
    for (const NodeIndex operand : probe_.OperandsOf(sign_.node)) {
      const std::optional<Datum> one =
          probe_.HasRun(operand) ? probe_.OneOf(operand) : std::nullopt;
      given.push_back(given.size() == kMostShown ? "…"
                      : !one                     ? probe_.Show(operand)
                      : one->value.is_blank()    ? "nothing"
                                                 : Quoted(one->value));
      if (given.size() > kMostShown) break;
    }
    if (given.empty()) return StrCat(probe_.Show(sign_.node), " has no value");
    if (name_ == "x_x") return StrCat(absl::StrJoin(given, " and "), " have no cell in common");
    return StrCat(name_, " has no answer for ", absl::StrJoin(given, ", "));
  }

  const Probe& probe_;
  const Sign& sign_;
  const Datum& culprit_ = sign_.culprit;
  const Datum& other_ = sign_.other;
  const std::string name_{probe_.NameAt(sign_.node)};
};

}  // namespace

std::string Explain(const Probe& probe, const Sign& sign) { return Explainer(probe, sign).Run(); }

std::string Quoted(const Value& value) {
  if (!value.is_text()) return calc::Shown(value);
  return calc::Written(
      absl::StrReplaceAll(Excerpt(value.text()), {{"\n", "\\n"}, {"\r", "\\r"}, {"\t", "\\t"}}));
}

}  // namespace lastmile::audit
