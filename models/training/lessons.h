// Turns a corpus into training examples, with fresh mistakes each time.
#pragma once

#include <optional>
#include <vector>

#include "models/backend.h"
#include "models/training/corpus.h"
#include "trials/mistakes.h"

namespace lastmile {

// Immutable. The language and the vocabulary must outlive it.
class LessonMaker {
 public:
  LessonMaker(const Language& language, const Vocabulary& vocabulary, std::vector<Sample> samples);

  // Shortest first. Fewer than `count` if the samples seldom give such a lesson.
  std::vector<Lesson> Make(Task task, size_t count, Random& random) const;

 private:
  std::optional<Lesson> MakeOne(Task task, const Sample& sample, Random& random) const;

  const Language& language_;
  const Vocabulary& vocabulary_;
  const MistakeMaker mistakes_;
  std::vector<Sample> samples_;
  std::vector<Sample> examples_;
  std::vector<double> cumulative_weights_;
};

// What training needs to know of a corpus before it starts.
struct CorpusSurvey {
  static CorpusSurvey Of(const Language& language, const std::vector<Sample>& samples);

  std::vector<std::string> vocabulary;
  std::vector<float> class_weights;  // They balance the classes of kCloze.
};

}  // namespace lastmile
