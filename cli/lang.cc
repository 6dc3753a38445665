// `lastmile lang new` and `lastmile lang check`.
#include <iostream>

#include "cli/commands.h"
#include "engine/pack/language.h"
#include "engine/pack/pack_source.h"
#include "engine/repair.h"
#include "engine/status_macros.h"
#include "models/training/atomic_write.h"
#include "models/weights.h"
#include "service/po_file.h"
#include "trials/example_fixes.h"
#include "trials/examples.h"

namespace lastmile {
namespace {

absl::Status CheckPack(const std::filesystem::path& pack) {
  LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language,
                            LoadLanguage(pack, BuiltInPacks()));
  LASTMILE_ASSIGN_OR_RETURN(const std::optional<Weights> weights, FindWeights(*language));
  LASTMILE_ASSIGN_OR_RETURN(const size_t examples, CheckExamples(*language));
  std::error_code error;
  for (const auto& file : std::filesystem::directory_iterator(pack / "messages", error)) {
    if (file.path().extension() == ".po") LASTMILE_RETURN_IF_ERROR(PoFile::Read(file).status());
  }
  // These do not fail the check, as packs from before them passed it.
  for (const std::string& line : FailingFixes(*language)) std::cerr << "warning: " << line << '\n';
  std::cout << language->id << ": ok, with " << language->functions.size() - kFirstBuiltIn
            << " functions, " << language->rules.size() << " rules, " << examples
            << " examples and " << (weights ? "weights" : "no weights") << '\n';
  return absl::OkStatus();
}

constexpr char kFirstGrammar[] =
    R"pack(# A formula is a sum of numbers, names and calls, such as double(price) + 2.
formula = sum ;
sum = term ( "+" @infix:add term )* ;
term = NUMBER @operand | NAME @operand [ call ] | group ;
call @call = "(" [ sum ( "," @separator sum )* ] ")" ;
group @group = "(" sum ")" ;
)pack";

constexpr char kFirstSettings[] = R"pack(syntax { name: "NAME" }

tokens { name: "NUMBER" pattern: "[0-9]+" }
tokens { name: "NAME" pattern: "[a-z]+" }
brackets { open: "(" close: ")" }
operators { name: "add" precedence: 1 }

# What people leave out or add by mistake. A cost of 1 is one ordinary slip.
unreliable { terminal: ")" insert: 1 remove: 1 at_end: 0.5 }
unreliable { terminal: "(" insert: 1.2 remove: 1.2 }
unreliable { terminal: "," insert: 1 remove: 1 }

strategies { name: "spelling" cost: 0.8 examples { broken: "duoble(price)" fixed: "double(price)" } }
rules {
  id: "plus" message: "Add with +" cost: 0.5
  pattern: "plus\\b" replacement: "+"
  examples { broken: "price plus tax" fixed: "price + tax" }
}
)pack";

}  // namespace

Exit RunLangCheck(const std::filesystem::path& folder) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::filesystem::path> packs, FindPacks(folder));
  ExitStatus exit = ExitStatus::kSuccess;
  for (const std::filesystem::path& pack : packs) {
    const absl::Status status = CheckPack(pack);
    if (status.ok()) continue;
    std::cerr << status.message() << '\n';
    exit = ExitStatus::kFailure;
  }
  return exit;
}

Exit RunLangNew(const std::filesystem::path& folder, const std::string& base) {
  const std::string id = (folder / "").lexically_normal().parent_path().filename();
  if (!RE2::FullMatch(id, "[a-z][a-z0-9_-]*") || !RE2::FullMatch(base, "[\\w-]*")) {
    return absl::InvalidArgumentError(
        "name a pack with small letters, digits and -, such as my-language");
  }
  std::error_code error;
  if (!std::filesystem::create_directories(folder, error) &&
      (error || !std::filesystem::is_empty(folder, error))) {
    return absl::InvalidArgumentError(
        absl::StrCat(folder.string(), ": ", error ? error.message() : "this folder is not empty"));
  }
  const std::string head = absl::StrCat("format_version: ", kPackFormatVersion, "\nid: \"", id,
                                        "\"\ndisplay_name: \"", id, "\"\n");
  std::map<std::string, std::string> files = {
      {"language.textproto",
       head + (base.empty() ? kFirstSettings : absl::StrCat("extends: \"", base, "\"\n"))},
      {"functions.tsv", "name\tmin\tmax\ndouble\t1\t1\n"}};
  if (base.empty()) files["grammar.ebnf"] = kFirstGrammar;
  for (const auto& [name, text] : files)
    LASTMILE_RETURN_IF_ERROR(WriteAtomically(folder / name, text));
  if (const absl::Status status = CheckPack(folder); !status.ok()) {
    for (const auto& [name, text] : files) std::filesystem::remove(folder / name, error);
    return status;
  }
  std::cout << "Try it: lastmile repair --add-languages " << folder.string() << " -l " << id
            << " 'double(2'\n";
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
