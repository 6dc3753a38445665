// The names that an app defines, which are a partial context for its formulas.
#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <string>

#include "formats/document.h"

namespace lastmile {

// The property that holds an app's named formulas and functions.
inline constexpr char kDefinitionsProperty[] = "Formulas";

struct AppNames {
  void AddObject(const std::string& name);
  // The variables, collections and definitions that a formula makes.
  void AddFormula(absl::string_view property, absl::string_view formula);

  // `is_old` says that the format is one in which Studio itself writes the retired forms.
  Dialect ToDialect(bool is_old) const;

  std::map<std::string, Symbol::Kind> kinds;
  std::map<std::string, std::vector<Symbol>> columns;  // By data source.
};

Site SiteOfProperty(absl::string_view property, std::string formula, std::string place);

// Reads each app's sources once. Any thread may call it.
class AppFolders {
 public:
  // An app is all under a folder named Src that has sources of its own, and otherwise the sources
  // in one folder.
  AppNames NamesAround(const std::filesystem::path& source, const std::string& locale);
  void Forget();

 private:
  std::mutex mutex_;
  std::map<std::filesystem::path, AppNames> by_folder_;
};

}  // namespace lastmile
