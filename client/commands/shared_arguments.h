#pragma once

#include "client/cli/command_spec.h"
#include "client/cli/time_bounds.h"
#include "client/net/net_options.h"
#include "client/remote/log_query.h"
#include "client/remote/search_flags.h"
#include "client/results/track_rows.h"
#include "core/base/details.h"

// Arguments that several commands take.

namespace barkprint::inline commands {

Argument PathsArgument(std::vector<std::string>& paths, bool required = true);
Argument DetailArgument(Details& details, const std::string& name, const std::string& help);
Argument TypeArgument(Details& details, const std::string& help);
Argument EncodingArgument(std::string& encoding);
Argument TimeZoneArgument(std::string& name);
Argument IdArgument(std::vector<std::string>& ids, bool several, const std::string& help);
Argument FieldArgument(Details& fields);
Argument WideArgument(SearchFlags& flags);
Arguments DetailArguments(Details& details);
Arguments SearchArguments(SearchFlags& flags);
Arguments StreamArguments(StreamOptions& options);
Arguments SpanArguments(LogSpan& span);

// Goes on past an id that is unknown or ambiguous, with a message. Returns whether there was none.
bool ForEachId(const std::vector<std::string>& ids,
               const std::function<void(const std::string&)>& work);

Argument RequiredArgument(const std::string& names, std::string& value, const std::string& help,
                          const std::string& type_name);
Argument ResultFileArgument(std::string& path);

}  // namespace barkprint::inline commands
