#pragma once

#include <string>
#include <vector>

#include "client/options.h"

// Each returns whether every input was handled, and throws Error if it cannot start.

namespace barkprint {

struct DescribeOptions {
  std::vector<std::string> paths;
  std::string model;
};

struct TrainOptions {
  std::vector<std::string> folders;
  std::string output;
  std::string features = "cmm";
  int shuffles = 50;
};

bool RunDescribe(const CommonOptions& common, const DescribeOptions& options);
bool RunTrain(const CommonOptions& common, const TrainOptions& options);

}  // namespace barkprint
