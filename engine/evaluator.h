// What the engine asks of a calculator. It knows nothing of how one works, and does without.
#pragma once

#include <string>
#include <vector>

#include "engine/request.h"

namespace lastmile {

struct Language;

// Any thread may call it.
class Evaluator {
 public:
  // Its formulas are valid, and are as the screen shows them in en-US.
  struct Question {
    const Language& language;
    const Context& context;  // With the cells.
    std::vector<std::string> formulas;
    bool check = false;  // The first is the author's own, and findings about it are wanted.
    // The author's locale reads numbers and dates in text in another way than en-US does.
    bool is_local = false;
    Request::Clock::time_point deadline;
  };
  struct Answer {
    std::vector<CellValue> values;  // By formula.
    std::vector<Finding> findings = {};
    bool is_late = false;  // Some may be missing.
  };

  virtual ~Evaluator() = default;

  virtual Answer Evaluate(const Question& question) const = 0;
  // Whether its findings may have this code.
  virtual bool Finds(const std::string& code) const = 0;
};

// A candidate that gives an error loses confidence to those that give a value, and its place with
// that. One that is safe has no rival, and stays.
void PreferValues(std::vector<Candidate>* candidates);

}  // namespace lastmile
