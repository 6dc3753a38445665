#include "formats/apps/references.h"

#include "absl/strings/match.h"
#include "formats/apps/data_sources.h"
#include "formats/workbook/xml.h"

namespace lastmile {
namespace {

class TemplateReader final : public XmlReader {
 public:
  explicit TemplateReader(ControlFacts* facts) : facts_(*facts) {}

 private:
  void Open(const XmlTag& tag) override {
    if (tag.name != "property" && tag.name != "includeProperty") return;
    const std::string name(tag.Attribute("name"));
    facts_.properties.emplace_back(name, TypeWordOf(tag.Attribute("datatype")));
    if (IsOn(tag.Attribute("isPrimaryOutputProperty"))) facts_.main = name;
  }

  ControlFacts& facts_;
};

void AddTemplate(const Json& given, AppFile* file) {
  ControlFacts facts{TextOf(given, "Name"), {}, TextOf(given, "Version"), "", {}, {}, {}};
  if (TemplateReader(&facts).Read(facts.name, TextOf(given, "Template")).ok() &&
      !facts.properties.empty())
    file->templates.push_back(std::move(facts));
}

}  // namespace

void AddReferences(const Json& part, AppFile* file) {
  std::vector<Symbol>& symbols = file->names.symbols;
  file->lists_data |= part.contains("DataSources");
  file->lists_media |= part.contains("Resources");
  AddDataSources(Member(part, "DataSources"), &symbols);
  for (const Json& given : Member(part, "UsedTemplates")) AddTemplate(given, file);
  // Media, themes, forms and pages, of which only the names are known.
  for (const auto& [list, key] : {std::pair("Resources", "Name"),
                                  {"Themes", "EntityName"},
                                  {"QualifiedValues", "Namespace"},
                                  {"NamedValues", "Name"}}) {
    for (const Json& each : Member(part, list)) {
      if (!TextOf(each, key).empty()) symbols.push_back({TextOf(each, key)});
    }
  }
}

void AddCodeTemplate(const std::string& name, const Json& manifest, AppFile* file) {
  ControlFacts facts{name, {}, "0", "", {}, {}, {}};
  const std::string constructor = TextOf(manifest, "ControlConstructor");
  const std::string whole = absl::StrCat(TextOf(manifest, "ControlNamespace"), ".", constructor);
  for (const char* list : {"Properties", "IncludedProperties", "Events", "CommonEvents"}) {
    for (const Json& property : Inner(Member(manifest, list))) {
      const std::string own = TextOf(property, "Name");
      facts.properties.emplace_back(own, absl::EndsWith(list, "Events") ? "action" : "");
      if (Member(property, "EnumValues").empty()) continue;
      std::vector<Symbol>& symbols = file->names.symbols;
      // Studio has given its enumeration each of these names.
      for (const std::string& each :
           {absl::StrCat(constructor, ".", own), absl::StrCat(whole, ".", own),
            absl::StrCat("'", whole, ".", own, "'")})
        symbols.push_back({each});
      for (const Json& member : Member(property, "EnumValues")) {
        if (file->allows.bare_members) symbols.push_back({TextOf(member, "Name")});
      }
    }
  }
  if (!facts.properties.empty()) file->templates.push_back(std::move(facts));
}

}  // namespace lastmile
