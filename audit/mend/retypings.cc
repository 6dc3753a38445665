#include "audit/mend/retypings.h"

#include <map>

#include "absl/container/flat_hash_set.h"
#include "audit/watch/texts.h"

namespace lastmile::audit {
namespace {

constexpr size_t kMostRetyped = 1 << 20;

class Retyper {
 public:
  Retyper(const calc::Calculation& calculation, Survey& survey)
      : calendar_(calculation.calendar()), survey_(survey) {}

  void Take(const Sign& sign) {
    switch (sign.kind) {
      case Sign::kKeyBySpaces:
        Tidy(sign.culprit);
        Tidy(sign.other);
        keys_.insert(calc::HashKey(Tidied(sign.culprit.value.text())));
        if (sign.among.top != 0) Widen(&tested_, sign.among);
        break;
      case Sign::kNumberAsText:
        Widen(&summed_, sign.among);
        break;
      case Sign::kKeyByType:
        // A list that is all text is of codes, and then nothing in it is wrong.
        if (sign.other.place.exists() &&
            survey_.Holds(Rect::Of(sign.other.place.sheet,
                                   {{sign.other.place.column}, {sign.other.place.column}}),
                          Value::kNumber))
          ToNumber(sign.other);
        ToNumber(sign.culprit);
        break;
      case Sign::kTextCompared:
      case Sign::kNotNumber:
        ToNumber(sign.culprit);
        break;
      default:
        break;
    }
  }

  std::vector<Retyping> Finish() && {
    for (const Rect& cells : summed_) {
      for (const Datum& text : survey_.NumbersAsText(cells, kMostRetyped)) ToNumber(text);
    }
    // A criterion misses every copy of its key that has a blemish, and not only the first.
    for (const Rect& cells : tested_) {
      for (const Datum& text : survey_.Blemished(cells, kMostRetyped)) {
        if (keys_.contains(calc::HashKey(Tidied(text.value.text())))) Tidy(text);
      }
    }
    std::vector<Retyping> all;
    all.reserve(by_place_.size());
    for (auto& [place, retyping] : by_place_) all.push_back(std::move(retyping));
    return all;
  }

 private:
  // The ranges of a fill overlap or lie side by side, and are gone through as one.
  static void Widen(std::vector<Rect>* all, const Rect& cells) {
    const Rect both =
        all->empty() || all->back().sheet != cells.sheet ? Rect() : all->back().Around(cells);
    if (both.top != 0 && both.size() <= all->back().size() + cells.size()) {
      all->back() = both;
    } else {
      all->push_back(cells);
    }
  }

  void Put(const Datum& datum, Value after) {
    if (datum.place.exists())
      by_place_.try_emplace(datum.place, Retyping{datum.place, datum.value, std::move(after)});
  }
  void Tidy(const Datum& datum) {
    if (BlemishesOf(datum.value) != 0) Put(datum, Tidied(datum.value.text()));
  }
  void ToNumber(const Datum& datum) {
    if (const std::optional<double> number = NumberSpelt(datum.value, calendar_))
      Put(datum, *number);
  }

  const calc::Calendar& calendar_;
  Survey& survey_;
  std::vector<Rect> summed_;
  std::vector<Rect> tested_;
  absl::flat_hash_set<uint64_t> keys_;
  std::map<Place, Retyping> by_place_;
};

}  // namespace

std::vector<Retyping> ProposeRetypings(const calc::Calculation& calculation,
                                       absl::Span<const Sign> signs, Survey& survey) {
  Retyper retyper(calculation, survey);
  for (const Sign& sign : signs) retyper.Take(sign);
  return std::move(retyper).Finish();
}

}  // namespace lastmile::audit
