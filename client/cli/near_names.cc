#include "client/cli/near_names.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "client/cli/terminal.h"
#include "core/base/text.h"
#include "proto/track_text.h"

namespace barkprint::inline cli {

void WarnOfNearNames(const std::string& noun, const std::vector<std::string>& known,
                     const std::vector<std::string>& names) {
  std::map<std::string, std::set<std::string>> spellings;
  for (const std::string& name : known) spellings[FoldName(name)].insert(name);
  for (const std::string& name : std::set(names.begin(), names.end())) {
    std::set<std::string>& others = spellings[FoldName(name)];
    others.erase(name);
    if (!others.empty()) {
      PrintMessage(fmt::format(
          R"(the {0} "{1}" differs from the {0} "{2}" only by case or by its spaces, and is kept )"
          "apart from it",
          noun, name, *others.begin()));
    }
    others.insert(name);
  }
}

void WarnOfNearFields(const Connection& connection, const Details& details) {
  std::vector<std::string> names;
  for (const auto& [name, value] : details) {
    if (!IsTrackDetail(name) && !value.empty()) names.push_back(name);
  }
  if (names.empty()) return;
  const v1::ServerInfo info = connection.Call(v1::kGetServerInfo);
  WarnOfNearNames("field", {info.field_names().begin(), info.field_names().end()}, names);
}

}  // namespace barkprint::inline cli
