#pragma once

#include "barkprint/v1/barkprint.pb.h"
#include "client/output/row.h"

namespace barkprint::inline results {

Row MatchRow(const v1::Match& match);

// With an `error`, the answer is empty.
Row AnswerRow(const std::string& query, const v1::IdentifyResponse& answer,
              const std::string& error);

// Likewise.
Row IngestRow(const v1::IngestResponse& response, const std::string& error);

}  // namespace barkprint::inline results
