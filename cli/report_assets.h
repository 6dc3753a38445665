// The files of playground/ that draw a report, which the build puts into the program.
#pragma once

namespace lastmile {

struct ReportAssets {
  const char* style;
  const char* script;       // The modules, joined into one.
  const char* script_hash;  // SHA-256, in hexadecimal.
};

extern const ReportAssets kReportAssets;

}  // namespace lastmile
