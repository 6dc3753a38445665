#include "service/files/baseline.h"

#include <nlohmann/json.hpp>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

constexpr int kBaselineVersion = 1;

}  // namespace

uint64_t IdentityOf(const Problem& problem) {
  Edits references;
  for (const WrittenArea& area : AreasIn(problem.formula)) references.push_back({area.span, "@"});
  const size_t mark = problem.place.rfind('!');
  const uint64_t sheet = mark == std::string::npos ? 0 : HashText(problem.place.substr(0, mark));
  const uint64_t formula = HashText(ApplyEdits(problem.formula, references), sheet);
  return HashText(problem.detail, formula);
}

absl::StatusOr<Baseline> Baseline::Parse(const std::string& text, std::filesystem::path folder) {
  Baseline baseline(std::move(folder));
  try {
    const nlohmann::json json = nlohmann::json::parse(text);
    if (const int version = json.at("formatVersion"); version != kBaselineVersion)
      return absl::InvalidArgumentError(
          absl::StrCat("baseline format ", version, " needs a newer lastmile"));
    for (const nlohmann::json& each : json.at("problems"))
      baseline.entries_[{each.at("path"), each.at("code"), each.at("hash")}].push_back(
          {each.at("place"), each.at("count")});
  } catch (const nlohmann::json::exception& error) {
    // The library's own code stands before its words, and the text that it read may follow them.
    const std::string what = error.what();
    const size_t start = what.find("] ") + 2;
    return absl::InvalidArgumentError(absl::StrCat("it is no baseline (",
                                                   what.substr(start, what.find(';') - start),
                                                   "); make one with --write-baseline"));
  }
  return baseline;
}

Baseline::Key Baseline::KeyOf(const std::filesystem::path& file, const Problem& problem) const {
  return {file.lexically_relative(folder_).generic_string(), problem.code,
          absl::StrCat(absl::Hex(IdentityOf(problem), absl::kZeroPad16))};
}

void Baseline::Add(const std::filesystem::path& file, const Problem& problem) {
  entries_[KeyOf(file, problem)].push_back({problem.place, problem.count});
}

// A line for each, so that a change to it can be reviewed.
std::string Baseline::Text() const {
  std::vector<std::string> lines;
  for (const auto& [key, entries] : entries_) {
    for (const Entry& entry : entries) {
      const nlohmann::ordered_json line = {{"path", std::get<0>(key)},
                                           {"place", entry.place},
                                           {"code", std::get<1>(key)},
                                           {"count", entry.count},
                                           {"hash", std::get<2>(key)}};
      lines.push_back("\n  " + line.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    }
  }
  return absl::StrCat(R"({"formatVersion":)", kBaselineVersion, R"(,"problems":[)",
                      absl::StrJoin(lines, ","), "\n]}\n");
}

void Baseline::MarkKnown(const std::filesystem::path& file, std::vector<Problem>* problems) const {
  std::map<Key, std::vector<Entry>> left;
  // Those that have not moved go first, so that it is the new one of several that is reported.
  for (const bool needs_place : {true, false}) {
    for (Problem& problem : *problems) {
      const auto listed = problem.is_known ? entries_.end() : entries_.find(KeyOf(file, problem));
      if (listed == entries_.end()) continue;
      std::vector<Entry>& entries = left.insert(*listed).first->second;
      const auto entry = absl::c_find_if(entries, [&](const Entry& each) {
        return problem.count <= each.count && (!needs_place || each.place == problem.place);
      });
      if (entry == entries.end()) continue;
      entries.erase(entry);
      problem.is_known = true;
    }
  }
}

}  // namespace lastmile
