#pragma once

#include "client/output/printer.h"

namespace barkprint::inline cli {

// Prints results, and returns whether all went well.
using ResultPrinting = std::function<bool(const Output&)>;

// Gives `sink` the bytes of a file. CSV starts with the mark without which Excel reads no UTF-8.
bool WriteResults(Format format, const TextSink& sink, const ResultPrinting& print);

// To the file at `path`, or to standard output if that is empty. In place of a table, the file gets
// the format that its extension names. Throws WrongUsage for a workbook without a path.
bool SaveResults(Format format, const std::string& path, const ResultPrinting& print);

}  // namespace barkprint::inline cli
