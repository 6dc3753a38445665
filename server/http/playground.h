// The files of playground/, which the build puts into the program.
#pragma once

#include <vector>

namespace lastmile {

struct Asset {
  const char* route;
  const char* type;
  const char* content;
};

std::vector<Asset> PlaygroundAssets();

}  // namespace lastmile
