#include "models/training/trainer.h"

#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "absl/algorithm/container.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "models/training/checkpoint.h"
#include "models/training/lessons.h"

namespace lastmile {
namespace {

constexpr uint64_t kOneHeldOutIn = 12;
constexpr double kWarmUpShare = 0.03;

struct Subject {
  Task task;
  size_t lessons_per_batch;
  size_t batches_per_round;
  size_t batches_held_out;
  double share_of_loss;
};
using Subjects = std::array<Subject, 3>;

// The ranker serves every default request, so it gets most of the time.
Subjects SubjectsOf(Task ranker) {
  return {{ranker == Task::kWeigh ? Subject{ranker, 128, 4, 48, 1} : Subject{ranker, 32, 8, 48, 1},
           {Task::kLocate, 32, 5, 24, 0.1},
           {Task::kCloze, 32, 4, 8, 0.1}}};
}

struct Batch {
  Task task;
  absl::Span<const Lesson> lessons;
};

void AddBatches(const Subject& subject, absl::Span<const Lesson> lessons,
                std::vector<Batch>* batches) {
  for (size_t at = 0; at < lessons.size(); at += subject.lessons_per_batch) {
    batches->push_back({subject.task, lessons.subspan(at, subject.lessons_per_batch)});
  }
}

// A corpus too small to split is checked against itself, with other mistakes.
std::pair<std::vector<Sample>, std::vector<Sample>> Split(std::vector<Sample> samples,
                                                          uint64_t seed) {
  std::vector<Sample> learned;
  std::vector<Sample> held_out;
  for (Sample& sample : samples) {
    (MixHash(seed, sample.group) % kOneHeldOutIn == 0 ? held_out : learned)
        .push_back(std::move(sample));
  }
  if (learned.empty()) learned = held_out;
  if (held_out.empty()) held_out = learned;
  return {std::move(learned), std::move(held_out)};
}

uint64_t IdentifyRun(const Weights& start, const std::vector<Sample>& samples,
                     const TrainingOptions& options) {
  uint64_t hash =
      HashText(absl::StrCat(start.grammar, start.checksum, " ", start.width, " ", start.layers, " ",
                            options.seed, " ", options.rounds, " ", options.rate));
  for (const Sample& sample : samples)
    hash = HashText(absl::StrCat(sample.formula, sample.broken, sample.weight), hash);
  return hash;
}

class Trainer {
 public:
  Trainer(const TrainingOptions& options, Task ranker, Learner& learner, const LessonMaker& learned,
          const LessonMaker& held_out)
      : options_(options), subjects_(SubjectsOf(ranker)), learner_(learner), learned_(learned) {
    Random random(options.seed);
    for (size_t i = 0; i < subjects_.size(); ++i) {
      const size_t batches = std::min<size_t>(subjects_[i].batches_held_out, options.rounds + 1);
      held_out_[i] =
          held_out.Make(subjects_[i].task, batches * subjects_[i].lessons_per_batch, random);
    }
  }

  absl::StatusOr<Weights> Run(Checkpoint state) {
    state_ = std::move(state);
    if (state_.rounds() > 0) {
      LASTMILE_RETURN_IF_ERROR(learner_.RestoreState(state_.learner()));
    } else {
      state_.set_best_loss(std::numeric_limits<double>::infinity());
    }
    while (state_.rounds() < options_.rounds && state_.checks_without_gain() < options_.patience) {
      LASTMILE_RETURN_IF_ERROR(LearnOneRound());
      state_.set_rounds(state_.rounds() + 1);
      TrainingProgress progress{state_.rounds(), {}};
      if (state_.rounds() % options_.check_every == 0 || state_.rounds() == options_.rounds) {
        LASTMILE_ASSIGN_OR_RETURN(progress.validation_loss, Check());
      }
      if (options_.on_progress && !options_.on_progress(progress))
        return absl::CancelledError("training was stopped");
    }
    return ParseWeights(state_.best_weights());
  }

  absl::Status Measure(Network& network, float rank_scale, TrainingResult* result) const {
    for (const Lesson& lesson : held_out_[0]) {
      LASTMILE_ASSIGN_OR_RETURN(const Scores scores, Score(network, subjects_[0].task, lesson));
      std::vector<float> logits = lesson.logits;
      for (size_t i = 0; i < logits.size(); ++i) {
        for (const uint32_t row : lesson.rows_of[i])
          logits[i] -= rank_scale * absl::c_accumulate(scores[row], 0.0F);
      }
      const double each = 1.0 / static_cast<double>(held_out_[0].size());
      result->search_top1 += PlaceOfAnswer(lesson, lesson.logits) == 0 ? each : 0;
      result->ranker_top1 += PlaceOfAnswer(lesson, logits) == 0 ? each : 0;
    }
    for (const Lesson& lesson : held_out_[1]) {
      LASTMILE_ASSIGN_OR_RETURN(const Scores scores, Score(network, Task::kLocate, lesson));
      const size_t place = PlaceOfAnswer(lesson, scores[0]);
      const double each = 1.0 / static_cast<double>(held_out_[1].size());
      result->localizer_top1 += place == 0 ? each : 0;
      result->localizer_top5 += place < 5 ? each : 0;
    }
    return absl::OkStatus();
  }

 private:
  static absl::StatusOr<Scores> Score(Network& network, Task task, const Lesson& lesson) {
    std::vector<const Row*> rows;
    rows.reserve(lesson.rows.size());
    for (const Row& row : lesson.rows) rows.push_back(&row);
    return network.Score(task, rows);
  }

  static size_t PlaceOfAnswer(const Lesson& lesson, const std::vector<float>& logits) {
    std::vector<uint32_t> order(logits.size());
    std::iota(order.begin(), order.end(), 0);
    absl::c_stable_sort(order, [&](uint32_t a, uint32_t b) { return logits[a] > logits[b]; });
    return absl::c_find_first_of(order, lesson.answers) - order.begin();
  }

  // Each round has a seed of its own, so a resumed run meets the same lessons.
  absl::Status LearnOneRound() {
    Random random(MixHash(options_.seed, state_.rounds() + 1));
    std::array<std::vector<Lesson>, Subjects().size()> lessons;
    std::vector<Batch> batches;
    for (size_t i = 0; i < subjects_.size(); ++i) {
      lessons[i] =
          learned_.Make(subjects_[i].task,
                        subjects_[i].batches_per_round * subjects_[i].lessons_per_batch, random);
      AddBatches(subjects_[i], lessons[i], &batches);
    }
    absl::c_shuffle(batches, random);
    const double done = (state_.rounds() + 0.5) / options_.rounds;
    const double rate = options_.rate * std::min(1.0, done / kWarmUpShare) *
                        (1 + std::cos(std::numbers::pi * done)) / 2;
    for (const Batch& batch : batches)
      LASTMILE_RETURN_IF_ERROR(learner_.Step(batch.task, batch.lessons, rate).status());
    return absl::OkStatus();
  }

  absl::StatusOr<double> Check() {
    double loss = 0;
    for (size_t i = 0; i < subjects_.size(); ++i) {
      std::vector<Batch> batches;
      AddBatches(subjects_[i], held_out_[i], &batches);
      for (const Batch& batch : batches) {
        LASTMILE_ASSIGN_OR_RETURN(const double part, learner_.Step(batch.task, batch.lessons, 0));
        loss += part * subjects_[i].share_of_loss / static_cast<double>(batches.size());
      }
    }
    if (!std::isfinite(loss))
      return absl::InternalError("the loss is not finite; try a lower rate");
    state_.set_checks_without_gain(loss < state_.best_loss() ? 0
                                                             : state_.checks_without_gain() + 1);
    if (loss < state_.best_loss()) {
      LASTMILE_ASSIGN_OR_RETURN(const Weights weights, learner_.Export());
      state_.set_best_loss(loss);
      state_.set_best_weights(SerializeWeights(weights));
    }
    LASTMILE_ASSIGN_OR_RETURN(*state_.mutable_learner(), learner_.SaveState());
    LASTMILE_RETURN_IF_ERROR(WriteCheckpoint(options_.checkpoint, state_));
    return loss;
  }

  const TrainingOptions& options_;
  const Subjects subjects_;
  Learner& learner_;
  const LessonMaker& learned_;
  std::array<std::vector<Lesson>, Subjects().size()> held_out_;
  Checkpoint state_;
};

}  // namespace

absl::StatusOr<TrainingResult> TrainModels(const Language& language, std::vector<Sample> samples,
                                           const TrainingOptions& options) {
  LASTMILE_ASSIGN_OR_RETURN(Backend * backend, LoadBackend());
  LASTMILE_ASSIGN_OR_RETURN(const std::string device, backend->ChooseDevice(options.device));
  const CorpusSurvey survey = CorpusSurvey::Of(language, samples);
  Weights start = options.start.value_or(
      Weights{options.width, options.layers, GrammarFingerprint(language), survey.vocabulary, {}});
  LASTMILE_ASSIGN_OR_RETURN(
      Checkpoint state, ReadCheckpoint(options.checkpoint, IdentifyRun(start, samples, options)));
  if (state.rounds() > 0) {
    // A run that an earlier release began ends with the ranker that it began with.
    LASTMILE_ASSIGN_OR_RETURN(const Weights so_far, ParseWeights(state.best_weights()));
    start.ranker = so_far.ranker;
  }
  const Vocabulary vocabulary(language, start.vocabulary);
  auto [learned, held_out] = Split(std::move(samples), options.seed);
  const LessonMaker learned_lessons(language, vocabulary, std::move(learned));

  const float rank_scale = language.limits.confidence_sharpness;
  LASTMILE_ASSIGN_OR_RETURN(
      const std::unique_ptr<Learner> learner,
      backend->Train(start, device, {options.seed, rank_scale, survey.class_weights}));
  Trainer trainer(options, start.ranker, *learner, learned_lessons,
                  LessonMaker(language, vocabulary, std::move(held_out)));
  TrainingResult result;
  LASTMILE_ASSIGN_OR_RETURN(result.weights, trainer.Run(std::move(state)));
  LASTMILE_ASSIGN_OR_RETURN(const std::unique_ptr<Network> network,
                            backend->Load(result.weights, device));
  LASTMILE_RETURN_IF_ERROR(trainer.Measure(*network, rank_scale, &result));
  return result;
}

}  // namespace lastmile
