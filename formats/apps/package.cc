#include "formats/apps/package.h"

#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/apps/app_names.h"
#include "formats/apps/yaml_scanner.h"
#include "formats/archive.h"
#include "formats/file_names.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

using Json = nlohmann::json;

const Json& Member(const Json& object, const char* name) {
  static const Json kMissing;
  const auto found = object.find(name);
  return found == object.end() ? kMissing : *found;
}

std::string TextOf(const Json& value) { return value.is_string() ? value.get<std::string>() : ""; }

class AppPackage final : public Document {
 public:
  absl::Status Read(const Archive& archive) {
    writable = false;
    bool has_controls = false;
    for (Archive::Entry entry = 0; entry < archive.names().size(); ++entry) {
      static const RE2 kWanted(
          R"((?i)(?:Controls|Components)/[^/]*\.json|References/DataSources\.json)");
      if (!RE2::FullMatch(archive.names()[entry], kWanted)) continue;
      LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, archive.Read(entry));
      const Json part = Json::parse(bytes, nullptr, /*allow_exceptions=*/false);
      if (part.is_discarded())
        return absl::InvalidArgumentError(
            absl::StrCat("its part ", Excerpt(archive.names()[entry]), " is not JSON"));
      has_controls |= part.contains("TopParent");
      AddControls(Member(part, "TopParent"));
      for (const Json& source : Member(part, "DataSources")) AddDataSource(source);
    }
    // Newer packages also hold their sources, and some hold nothing else.
    for (Archive::Entry entry = 0; !has_controls && entry < archive.names().size(); ++entry) {
      if (IsAppSource(archive.names()[entry])) LASTMILE_RETURN_IF_ERROR(AddSource(archive, entry));
    }
    if (!has_controls && defined_.kinds.empty() && sites.empty())
      return absl::InvalidArgumentError("this archive holds no app");
    dialect = DialectOfApp(/*is_old=*/true);
    names = defined_.ToContext();
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Rewrite(Mend /*mend*/) const override { return ""; }

 private:
  void Add(const std::string& property, std::string formula, std::string place,
           bool may_be_cut = false) {
    if (absl::StripAsciiWhitespace(formula).empty()) return;
    defined_.AddFormula(property, formula);
    sites.push_back(SiteOfProperty(property, std::move(formula), std::move(place)));
    sites.back().may_be_cut = may_be_cut;
  }

  void AddControls(const Json& top) {
    for (std::vector<const Json*> pending = {&top}; !pending.empty();) {
      const Json& control = *pending.back();
      pending.pop_back();
      const std::string name = TextOf(Member(control, "Name"));
      if (!name.empty()) defined_.AddObject(name);
      for (const Json& rule : Member(control, "Rules")) {
        const std::string property = TextOf(Member(rule, "Property"));
        Add(property, TextOf(Member(rule, "InvariantScript")), absl::StrCat(name, ".", property));
      }
      const Json& children = Member(control, "Children");
      for (auto child = children.rbegin(); child != children.rend(); ++child)
        pending.push_back(&*child);
    }
  }

  void AddDataSource(const Json& source) {
    const std::string name = TextOf(Member(source, "Name"));
    if (name.empty()) return;
    defined_.AddObject(name);
    std::vector<Symbol> columns;
    for (const char* mapping :
         {"ConnectedDataSourceInfoNameMapping", "NativeCDSDataSourceInfoNameMapping"}) {
      for (const auto& [logical, display] : Member(source, mapping).items())
        columns.push_back({.name = logical, .display_name = TextOf(display)});
    }
    // As in "*[Name:s, 'Due date':D]".
    static const RE2 kColumn(R"([\[,] ?(?:'([^']+)'|([^\s:,']+)):)");
    const std::string schema = TextOf(Member(source, "Schema"));
    re2::StringPiece rest = schema;
    for (std::string quoted, plain; RE2::FindAndConsume(&rest, kColumn, &quoted, &plain);)
      columns.push_back({quoted + plain});
    if (!columns.empty()) defined_.columns[name] = std::move(columns);
  }

  absl::Status AddSource(const Archive& archive, Archive::Entry entry) {
    LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, archive.Read(entry));
    LASTMILE_ASSIGN_OR_RETURN(const TextFile file, TextFile::Decode(bytes, ""));
    const bool is_old = IsOldAppSource(archive.names()[entry]);
    const YamlOutline outline = ScanYaml(file, is_old);
    const bool has_problem = !is_old && FindYamlProblem(file.text());
    for (const std::string& name : outline.objects) defined_.AddObject(name);
    for (const YamlFormula& formula : outline.formulas) {
      Add(formula.property, formula.text,
          absl::StrCat(archive.names()[entry], ":", file.PositionOf(formula.value.start).line),
          has_problem || formula.may_be_cut);
    }
    return absl::OkStatus();
  }

  AppNames defined_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenAppPackage(absl::string_view bytes) {
  LASTMILE_ASSIGN_OR_RETURN(const Archive archive, Archive::Open(bytes));
  auto package = std::make_unique<AppPackage>();
  LASTMILE_RETURN_IF_ERROR(package->Read(archive));
  return package;
}

}  // namespace lastmile
