#include "client/cli/command_spec.h"

#include <filesystem>

#include "client/cli/wrong_usage.h"

namespace barkprint::inline cli {

Argument::Take ExistingFile(const std::string& option, std::string& path) {
  return [option, &path](const std::string& value) {
    std::error_code error;
    if (!std::filesystem::exists(value, error))
      throw WrongUsage(option + ": there is no file " + value);
    path = value;
  };
}

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace barkprint::inline cli
