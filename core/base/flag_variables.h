#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>

// Both programs take each flag from an environment variable too.

namespace barkprint {

// "BARKPRINT" and "tls-ca" give BARKPRINT_TLS_CA.
inline std::string VariableName(const std::string& prefix, std::string name) {
  std::ranges::transform(name, name.begin(),
                         [](char c) { return c == '-' ? '_' : std::toupper(c); });
  return prefix + "_" + name;
}

// For a CLI::App that has parsed. Newer versions of CLI11 pass over a variable with a bad value in
// silence. This throws the error that the flag would.
template <typename App>
void RefuseBadVariables(App& app) {
  for (auto* option : app.get_options()) {
    const char* value = std::getenv(option->get_envname().c_str());
    if (option->count() > 0 || value == nullptr || *value == '\0') continue;
    option->add_result(std::string(value));
    option->run_callback();
  }
  for (App* chosen : app.get_subcommands()) RefuseBadVariables(*chosen);
}

}  // namespace barkprint
