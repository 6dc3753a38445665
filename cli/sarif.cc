#include "cli/sarif.h"

#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "audit/codes.h"
#include "cli/code_list.h"
#include "cli/disk.h"
#include "cli/problem_words.h"
#include "engine/text/hash.h"
#include "formats/file_names.h"
#include "project/codes.h"
#include "service/files/baseline.h"

namespace lastmile {
namespace {

using SarifJson = nlohmann::ordered_json;

// A single brace would start a placeholder.
SarifJson SarifText(absl::string_view text) {
  return {{"text", absl::StrReplaceAll(text, {{"{", "{{"}, {"}", "}}"}})}};
}

std::string UriOf(const std::filesystem::path& path) {
  std::string uri = path.is_absolute() ? "file://" : "";
  for (const char c : path.string()) {
    uri += absl::ascii_isalnum(c) || absl::StrContains("/-._~", c)
               ? std::string(1, c)
               : absl::StrFormat("%%%02X", static_cast<uint8_t>(c));
  }
  return uri;
}

std::string LanguageOfFile(const std::filesystem::path& path, const std::string& language_of_csv) {
  const Format format = FormatOf(path);
  if (format == Format::kTable) return language_of_csv;
  if (format == Format::kAppSource || format == Format::kAppPackage) return "powerfx";
  return IsModelFile(path) ? "dax" : "excel";
}

// Describes codes by what `lastmile lang codes` says of them.
class SarifRules {
 public:
  explicit SarifRules(LocalService& service) : service_(service) {}

  // Its examples are in the languages in which it was found, where those have any.
  SarifJson Describe(const std::string& code, const std::set<std::string>& languages) {
    std::vector<CodeEntry> entries;
    const auto take_from = [&](const std::string& language) {
      absl::c_copy_if(EntriesOf(language), std::back_inserter(entries),
                      [&](const CodeEntry& entry) { return entry.code == code; });
    };
    const auto take_listed = [&](const auto& listed) {
      if (code == listed.name)
        entries.push_back({code, Severity::kError, "", listed.example, listed.fix});
    };
    absl::c_for_each(languages, take_from);
    absl::c_for_each(audit::kCodes, take_listed);
    absl::c_for_each(kFileCodes, take_listed);
    // A fault that several languages have is listed under one.
    for (const char* language : {"excel", "powerfx", "dax"}) {
      if (entries.empty()) take_from(language);
    }
    std::vector<std::string> paragraphs;
    absl::c_transform(entries, std::back_inserter(paragraphs), ParagraphOf);
    // A pack need not give each code an example.
    if (paragraphs.empty()) paragraphs.push_back(Title(code) + ".");
    const std::string help = absl::StrJoin(paragraphs, "\n\n");
    return {{"id", code},
            {"shortDescription", SarifText(Title(code))},
            {"fullDescription", SarifText(paragraphs[0])},
            {"help", SarifText(help)}};
  }

 private:
  // As "Unclosed call".
  static std::string Title(const std::string& code) {
    std::string title = absl::StrReplaceAll(
        code, {{"-", " "}, {"html", "HTML"}, {"json", "JSON"}, {"tmdl", "TMDL"}, {"yaml", "YAML"}});
    if (!title.empty()) title[0] = absl::ascii_toupper(title[0]);
    return title;
  }

  static std::string ParagraphOf(const CodeEntry& entry) {
    // Outside a table, a bar needs no escape.
    const auto unescaped = [](const std::string& cell) {
      return absl::StrReplaceAll(cell, {{"\\|", "|"}});
    };
    return absl::StrCat("Example: ", unescaped(entry.example), ".",
                        entry.about.empty() ? "" : " " + entry.about + ".",
                        entry.fix.empty() ? "" : " Fix: " + unescaped(entry.fix) + ".");
  }

  const std::vector<CodeEntry>& EntriesOf(const std::string& language) {
    const auto [known, is_new] = entries_.try_emplace(language);
    std::vector<CodeEntry>& entries = known->second;
    if (!is_new) return entries;
    // A pack that is missing, or whose examples fail, must not cost the report.
    if (const absl::StatusOr<const ServedLanguage*> served = service_.Find(language); served.ok()) {
      const Language& pack = *(*served)->language;
      entries = FaultEntries(pack).value_or(std::vector<CodeEntry>());
      absl::c_move(FindingEntries(pack), std::back_inserter(entries));
    }
    return entries;
  }

  LocalService& service_;
  std::map<std::string, std::vector<CodeEntry>> entries_;  // By language.
};

// Of one file's problems. They are told apart as in a baseline, and like ones by their order.
class Fingerprints {
 public:
  explicit Fingerprints(const std::filesystem::path& file) {
    // Another run may have the same files in another folder.
    std::error_code error;
    const std::filesystem::path here = std::filesystem::current_path(error);
    file_ = HashText(std::filesystem::path(FullName(file)).lexically_proximate(here).string());
  }

  SarifJson Next(const Problem& problem) {
    const uint64_t hash = MixHash(HashText(problem.code, file_), IdentityOf(problem));
    const std::string print = absl::StrCat(absl::Hex(hash, absl::kZeroPad16), ":", ++seen_[hash]);
    // GitHub reads only the second.
    return {{"problem/v1", print}, {"primaryLocationLineHash", print}};
  }

 private:
  uint64_t file_ = 0;
  std::map<uint64_t, size_t> seen_;
};

SarifJson SarifLocation(const std::filesystem::path& path, const Problem& problem) {
  SarifJson location;
  location["physicalLocation"]["artifactLocation"]["uri"] = UriOf(path);
  // GitHub shows only results that have a line.
  location["physicalLocation"]["region"] = {{"startLine", 1}};
  if (problem.start.line == 0) {
    location["logicalLocations"].push_back({{"fullyQualifiedName", problem.place}});
  } else {
    location["physicalLocation"]["region"] = {{"startLine", problem.start.line},
                                              {"startColumn", problem.start.column},
                                              {"endLine", problem.end.line},
                                              {"endColumn", problem.end.column}};
  }
  return location;
}

}  // namespace

std::string SarifOf(const std::vector<PathReport>& reports, LocalService& service,
                    const std::string& language_of_csv) {
  SarifJson results = SarifJson::array();
  SarifJson failures = SarifJson::array();
  std::map<std::string, std::set<std::string>> languages;  // In which each code was found.
  for (const PathReport& report : reports) {
    if (!report.status.ok())
      failures.push_back({{"level", "error"}, {"message", SarifText(report.status.message())}});
    const std::string language = LanguageOfFile(report.path, language_of_csv);
    Fingerprints fingerprints(report.path);
    for (const Problem& problem : report.problems) {
      languages[problem.code].insert(language);
      results.push_back({{"ruleId", problem.code},
                         {"level", NameOf(problem.severity)},
                         {"message", SarifText(DescribeInOneLine(problem, report.translator))},
                         {"locations", SarifJson::array({SarifLocation(report.path, problem)})},
                         {"partialFingerprints", fingerprints.Next(problem)},
                         {"occurrenceCount", problem.count},
                         {"properties", {{"safe", HasSafeFix(problem)}}}});
    }
  }
  SarifJson run;
  run["tool"]["driver"] = {
      {"name", "lastmile"}, {"version", LASTMILE_VERSION}, {"rules", SarifJson::array()}};
  SarifRules rules(service);
  for (const auto& [code, found_in] : languages)
    run["tool"]["driver"]["rules"].push_back(rules.Describe(code, found_in));
  run["invocations"].push_back(
      {{"executionSuccessful", failures.empty()}, {"toolExecutionNotifications", failures}});
  run["columnKind"] = "unicodeCodePoints";
  run["results"] = std::move(results);
  SarifJson log = {{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                   {"version", "2.1.0"}};
  log["runs"].push_back(std::move(run));
  return log.dump(2, ' ', false, SarifJson::error_handler_t::replace);
}

}  // namespace lastmile
