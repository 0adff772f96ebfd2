#pragma once

#include <string_view>

#include "client/input/table_record.h"

namespace barkprint::inline input {

// `text` has "\n" for every line ending. Throws kInvalidInput for a row with too many columns.
void ReadCsvRecords(std::string_view text, char separator, const RecordVisit& visit);

}  // namespace barkprint::inline input
