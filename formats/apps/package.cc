#include "formats/apps/package.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/status_macros.h"
#include "formats/apps/references.h"
#include "formats/apps/source.h"
#include "formats/archive.h"
#include "formats/file_names.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// No flag tells this. Bare members are common up to 1.326, and were not seen after it.
constexpr char kLastWithBareMembers[] = "1.334";

std::vector<CustomProperty> CustomPropertiesOf(const Json& listed) {
  constexpr int kBehaviour = 2;
  std::vector<CustomProperty> all;
  for (const Json& given : listed) {
    CustomProperty& custom = all.emplace_back(
        CustomProperty{TextOf(given, "Name"), TypeWordOf(TextOf(given, "PropertyDataTypeKey"))});
    for (const Json& rule : Member(Member(given, "PropertyScopeKey"), "PropertyScopeRulesKey"))
      custom.parameters.push_back(TextOf(Member(rule, "ScopeVariableInfo"), "ScopeVariableName"));
    if (given.contains("PropertyScopeKey")) custom.type.clear();
    if (Member(given, "Category") == kBehaviour) custom.type = "action";
  }
  return all;
}

class AppPackage final : public AppFile {
 public:
  explicit AppPackage(Origin from) { SetOrigin(from); }

  absl::Status Read(absl::string_view bytes) {
    LASTMILE_ASSIGN_OR_RETURN(const Archive archive, Archive::Open(bytes));
    static const RE2 kControls(R"((?i)(?:Controls|Components)/[^/]*\.json)");
    static const RE2 kReferences(R"((?i)(?:msapp/)?References/[^/]*\.json)");
    LASTMILE_ASSIGN_OR_RETURN(const bool prefers_sources, ReadSettings(archive));
    for (Archive::Entry entry = 0; entry < archive.names().size(); ++entry) {
      const std::string& name = archive.names()[entry];
      const bool has_controls = RE2::FullMatch(name, kControls);
      if (!has_controls && !RE2::FullMatch(name, kReferences)) continue;
      LASTMILE_ASSIGN_OR_RETURN(const Json part, PartOf(archive, name));
      has_controls ? AddControls(Member(part, "TopParent")) : AddReferences(part, this);
    }
    // Newer packages also hold their sources, and some hold nothing else.
    const bool has_sources = absl::c_any_of(archive.names(), IsAppSource);
    if (!has_sources || (!objects.empty() && !prefers_sources)) return absl::OkStatus();
    objects.clear();
    sites.clear();
    for (Archive::Entry entry = 0; entry < archive.names().size(); ++entry) {
      if (IsAppSource(archive.names()[entry])) LASTMILE_RETURN_IF_ERROR(AddSource(archive, entry));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Rewrite(Mend /*mend*/) const override { return ""; }

 private:
  // Null if there is no such part.
  static absl::StatusOr<Json> PartOf(const Archive& archive, absl::string_view name) {
    const std::optional<Archive::Entry> entry = archive.Find(name);
    if (!entry) return Json();
    LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, archive.Read(*entry));
    return ParsePart(name, bytes);
  }

  // Whether Studio would open its sources, and not its controls.
  absl::StatusOr<bool> ReadSettings(const Archive& archive) {
    LASTMILE_ASSIGN_OR_RETURN(const Json header, PartOf(archive, "Header.json"));
    LASTMILE_ASSIGN_OR_RETURN(const Json properties, PartOf(archive, "Properties.json"));
    LASTMILE_ASSIGN_OR_RETURN(const Json packed, PartOf(archive, "packed.json"));
    const auto is_on = [&](const char* flag) {
      return Member(Member(properties, "AppPreviewFlagsMap"), flag) == true;
    };
    allows = {TextOf(header, "DocVersion") <= kLastWithBareMembers,
              !is_on("supportcolumnnamesasidentifiers"),
              !is_on("consistentreturnschemafortabularfunctions"),
              !is_on("primaryoutputpropertycoerciondeprecated")};
    components_see_app_ = is_on("enablecomponentscopeoldbehavior");
    return Member(Member(packed, "LoadConfiguration"), "LoadFromYaml") == true;
  }

  void AddRule(const Json& rule, AppObject* object) {
    AppProperty& property =
        object->properties.emplace_back(AppProperty{{TextOf(rule, "Property")}});
    const std::string& name = property.name.text;
    std::string formula = TextOf(rule, "InvariantScript");
    if (!absl::StripAsciiWhitespace(formula).empty())
      property.site = AddSite(name, std::move(formula), absl::StrCat(object->name.text, ".", name));
  }

  AppObject ObjectOf(const Json& control) {
    const Json& kind = Member(control, "Template");
    AppObject object{AppObject::kControl, {TextOf(control, "Name")}, {TextOf(kind, "Name")}};
    const std::string& type = object.type.text;
    if (type == "appinfo") object.role = AppObject::kApp;
    if (type == "screen") object.role = AppObject::kScreen;
    if (absl::EndsWith(TextOf(kind, "Id"), "/Component")) object.role = AppObject::kInstance;
    if (Member(kind, "IsComponentDefinition") == true) {
      object.role = AppObject::kComponent;
      // Others, such as commands, have properties of their own.
      const std::string sort = TextOf(kind, "ComponentType");
      if (sort.empty() || sort == "CanvasComponent")
        object.custom = CustomPropertiesOf(Member(kind, "CustomProperties"));
      object.sees_app = components_see_app_ || Member(control, "AllowAccessToGlobals") == true;
    }
    const Json& manifest = Member(kind, "DynamicControlDefinitionJson");
    if (!manifest.is_null() && code_components_.insert(type).second)
      AddCodeTemplate(type, Inner(manifest), this);
    return object;
  }

  void AddControls(const Json& top) {
    if (!top.is_object()) return;
    std::vector<std::pair<const Json*, std::optional<uint32_t>>> pending = {{&top, std::nullopt}};
    while (!pending.empty()) {
      const auto [control, parent] = pending.back();
      pending.pop_back();
      AppObject object = ObjectOf(*control);
      object.parent = parent;
      // Studio shows its properties as the gallery's.
      const bool is_row = parent && object.type.text == "galleryTemplate";
      const uint32_t index = is_row ? *parent : objects.size();
      if (!is_row) objects.push_back(std::move(object));
      for (const Json& rule : Member(*control, "Rules")) AddRule(rule, &objects[index]);
      for (const Json& added : Member(*control, "DynamicProperties")) {
        if (added.contains("Rule")) AddRule(added["Rule"], &objects[index]);
      }
      const Json& children = Member(*control, "Children");
      for (auto child = children.rbegin(); child != children.rend(); ++child)
        pending.emplace_back(&*child, index);
    }
  }

  absl::Status AddSource(const Archive& archive, Archive::Entry entry) {
    const std::string& name = archive.names()[entry];
    LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, archive.Read(entry));
    LASTMILE_ASSIGN_OR_RETURN(const auto opened, OpenAppSource(bytes, SourceFormatOf(name), ""));
    const AppFile& source = *AsAppFile(*opened);
    const auto first_site = static_cast<uint32_t>(sites.size());
    const auto first_object = static_cast<uint32_t>(objects.size());
    for (const Site& site : source.sites) {
      sites.push_back(site);
      sites.back().place = absl::StrCat(name, ":", site.place.substr(0, site.place.find(':')));
    }
    for (AppObject object : source.objects) {
      if (object.parent) *object.parent += first_object;
      for (AppProperty& property : object.properties) {
        if (property.site) *property.site += first_site;
      }
      objects.push_back(std::move(object));
    }
    for (Problem problem : source.problems) {
      problem.place = absl::StrCat(name, ":", problem.place.substr(0, problem.place.find(':')));
      problem.site = Cell::kNoSite;
      problem.start = problem.end = {};
      problem.writable = false;
      problems.push_back(std::move(problem));
    }
    may_hide_names |= source.may_hide_names;
    for (const Symbol& symbol : source.names.symbols) names.symbols.push_back(symbol);
    return absl::OkStatus();
  }

  bool components_see_app_ = false;
  absl::flat_hash_set<std::string> code_components_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenAppPackage(absl::string_view bytes) {
  auto package = std::make_unique<AppPackage>(AppFile::kPackage);
  LASTMILE_RETURN_IF_ERROR(package->Read(bytes));
  if (package->objects.empty() && package->sites.empty())
    return absl::InvalidArgumentError("this archive holds no app");
  return package;
}

std::unique_ptr<Document> OpenAppReferences(const std::string& name, absl::string_view bytes) {
  auto lender = std::make_unique<AppPackage>(AppFile::kReferences);
  if (absl::EndsWithIgnoreCase(name, ".json")) {
    const absl::StatusOr<Json> part = ParsePart(name, bytes);
    if (part.ok()) AddReferences(*part, lender.get());
    if (part.ok()) return lender;
  } else if (lender->Read(bytes).ok()) {
    return lender;
  }
  lender = std::make_unique<AppPackage>(AppFile::kReferences);
  lender->unread = std::filesystem::path(name).filename();
  return lender;
}

}  // namespace lastmile
