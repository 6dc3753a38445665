#include "models/training/lessons.h"

#include <cmath>

#include "absl/algorithm/container.h"
#include "engine/repair/rank/features.h"
#include "engine/repair/rank/parts.h"
#include "engine/repair/search/queue.h"
#include "engine/syntax/meaning.h"
#include "trials/drafting.h"

namespace lastmile {
namespace {

constexpr size_t kTriesPerLesson = 12;
// A search that needs more is too slow to learn from.
constexpr uint32_t kStatesPerLesson = 15'000;
// Not every rule can be run backwards, so the ranker also learns from the rules' own examples.
constexpr size_t kTriesPerExample = 12;
constexpr size_t kLeastWordCount = 8;
// A class rarer than this share of the tokens is not weighted up any further.
constexpr double kRarestShare = 0.04;

// Where the two texts first differ.
uint32_t FirstDifference(const std::string& a, const std::string& b) {
  return absl::c_mismatch(a, b).first - a.begin();
}

std::optional<Lesson> LocateLesson(const Mistake& mistake) {
  LocatorInput input = DescribeBroken(mistake.broken);
  Lesson lesson;
  for (const uint32_t place : mistake.places) {
    // An index before the row wraps around, and so is past its end too.
    const size_t index = mistake.broken.TokenAt(place) - input.first_token;
    if (index < input.row.size()) lesson.answers.push_back(index);
  }
  if (lesson.answers.empty()) return std::nullopt;
  lesson.rows.push_back(std::move(input.row));
  return lesson;
}

// The candidates that are the formula to the token, or else those that mean the same.
std::vector<uint32_t> RightOnes(const Formula& valid, absl::Span<const Found> found) {
  std::vector<uint32_t> right;
  const uint64_t tokens = HashTokens(valid);
  for (size_t i = 0; i < found.size(); ++i) {
    if (found[i].tokens_hash == tokens) return {static_cast<uint32_t>(i)};
  }
  const uint64_t meaning = HashMeaning(valid);
  for (size_t i = 0; i < found.size(); ++i) {
    if (HashMeaning(found[i].formula) == meaning) right.push_back(i);
  }
  return right;
}

std::optional<Lesson> RankLesson(Task ranker, Budget& budget, const Formula& valid,
                                 const Formula& broken) {
  const Limits& limits = valid.language().limits;
  std::vector<Found> found =
      Search(budget, LocalPrior(valid.setting()), broken, Request().max_candidates);
  // Wider than in service, so that the ranker also meets rivals that it should leave alone.
  found.erase(found.begin() + CountRivals(found, 1.25F * limits.ranker_margin), found.end());
  if (found.size() < 2) return std::nullopt;
  Lesson lesson{{}, RightOnes(valid, found)};
  if (lesson.answers.empty()) return std::nullopt;
  RankerInput input = DescribeRivals(ranker, broken, found);
  if (lesson.answers.back() >= input.rows_of.size() || input.rows.empty()) return std::nullopt;
  for (size_t i = 0; i < input.rows_of.size(); ++i)
    lesson.logits.push_back(limits.confidence_sharpness * (found[0].score - found[i].score));
  lesson.rows = std::move(input.rows);
  lesson.rows_of = std::move(input.rows_of);
  return lesson;
}

}  // namespace

LessonMaker::LessonMaker(const Language& language, const Vocabulary& vocabulary,
                         std::vector<Sample> samples)
    : language_(language),
      vocabulary_(vocabulary),
      mistakes_(language),
      samples_(std::move(samples)) {
  for (const RuleInfo& rule : language.rules) {
    for (const Example& example : rule.examples) {
      const Request request;
      const Setting setting(language, request);
      if (example.locale.empty() && example.context.empty() &&
          Formula(setting, example.fixed).valid() && !Formula(setting, example.broken).valid()) {
        examples_.push_back({example.fixed, example.broken});
      }
    }
  }
  double total = 0;
  for (const Sample& sample : samples_) cumulative_weights_.push_back(total += sample.weight);
}

std::optional<Lesson> LessonMaker::MakeOne(Task task, const Sample& sample, Random& random) const {
  Request request;
  request.max_states = kStatesPerLesson;
  const Setting setting(language_, request);
  Budget budget(request, language_.limits.max_states);
  Formula valid(setting, sample.formula);
  if (sample.broken.empty()) valid = AsDrafted(valid, random);
  if (task == Task::kCloze) return Lesson{{DescribeValid(valid)}};
  std::optional<Mistake> mistake;
  if (!sample.broken.empty()) {
    mistake = {Formula(setting, sample.broken), {FirstDifference(sample.broken, sample.formula)}};
  } else {
    mistake = MakeMistake(mistakes_, valid, random);
  }
  if (!mistake) return std::nullopt;
  return task == Task::kLocate ? LocateLesson(*mistake)
                               : RankLesson(task, budget, valid, mistake->broken);
}

std::vector<Lesson> LessonMaker::Make(Task task, size_t count, Random& random) const {
  std::vector<Lesson> lessons;
  for (size_t tries = 0;
       !samples_.empty() && tries < count * kTriesPerLesson && lessons.size() < count; ++tries) {
    const double point = std::generate_canonical<double, 53>(random) * cumulative_weights_.back();
    const bool takes_example = (task == Task::kRank || task == Task::kWeigh) &&
                               !examples_.empty() && random() % kTriesPerExample == 0;
    const Sample& sample = takes_example
                               ? examples_[random() % examples_.size()]
                               : samples_[absl::c_lower_bound(cumulative_weights_, point) -
                                          cumulative_weights_.begin()];
    std::optional<Lesson> lesson = MakeOne(task, sample, random);
    if (!lesson) continue;
    for (Row& row : lesson->rows) vocabulary_.Encode(task, &row);
    lessons.push_back(*std::move(lesson));
  }
  absl::c_stable_sort(lessons, [](const Lesson& a, const Lesson& b) {
    return a.rows[0].size() < b.rows[0].size();
  });
  return lessons;
}

CorpusSurvey CorpusSurvey::Of(const Language& language, const std::vector<Sample>& samples) {
  const Request request;
  const Setting setting(language, request);
  std::vector<size_t> word_counts(language.words.size());
  std::vector<double> class_counts(kMaxTerminals);
  double tokens = 0;
  for (const Sample& sample : samples) {
    for (const TokenFeatures& token : DescribeValid(Formula(setting, sample.formula))) {
      ++word_counts[token[kWordFeature]];
      ++word_counts[token[kFunctionFeature]];
      ++class_counts[token[kTaskFeature]];
      ++tokens;
    }
  }
  CorpusSurvey survey;
  for (size_t word = 0; word < word_counts.size(); ++word) {
    if (word < language.terminals.size() || word_counts[word] >= kLeastWordCount) {
      survey.vocabulary.push_back(language.words[word]);
    }
  }
  for (const double count : class_counts) {
    survey.class_weights.push_back(static_cast<float>(1 / std::max(count / tokens, kRarestShare)));
  }
  return survey;
}

}  // namespace lastmile
