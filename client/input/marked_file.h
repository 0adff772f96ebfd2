#pragma once

#include <string>

#include "core/base/cancel.h"
#include "core/base/logger.h"
#include "core/watermark/mark_methods.h"

namespace barkprint::inline input {

// Throws with the path and the cause. A key that others may read gets a warning.
MarkKey ReadMarkKey(const std::string& path, const Logger& tell);

struct FileMarks {
  std::vector<Mark> marks;
  std::string warning;  // Of audio that could not be read.
};

// The marks in an audio file. Only MarkMethod::kImf needs `original_path`.
FileMarks MarksInFile(const std::string& path, const MarkKey& key, const CancelCheck& cancelled,
                      MarkMethod method = MarkMethod::kLevels,
                      const std::string& original_path = "");

}  // namespace barkprint::inline input
