// What is shown only to a person at a terminal.
#pragma once

#include <chrono>
#include <string>

#include "absl/strings/string_view.h"
#include "lastmile/v1/repair.pb.h"
#include "service/translator.h"

namespace lastmile {

// Control characters in a formula must not reach the terminal as commands.
std::string Printable(const std::string& text);

// As Printable, with spaces for tabs and line ends.
std::string OneLine(absl::string_view text);

// As "1 file" or "2 files".
std::string Counted(size_t count, const char* noun);

// Its severity, message and code, and its best fix.
std::string Describe(const v1::Finding& finding, const Translator& translator);

// The edits in colour, their reasons and the runners-up. Spans must count bytes.
std::string Explain(const std::string& formula, const v1::RepairResponse& response, bool colour,
                    const Translator& translator);

// On standard error: a bar that redraws itself on a terminal, and else a line now and then.
class Progress {
 public:
  // Work that ends within `delay` shows nothing.
  explicit Progress(std::chrono::seconds delay = {});
  ~Progress();

  void Show(double done, const std::string& note);

 private:
  const bool is_terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace lastmile
