#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace barkprint {

bool IsUtf8(std::string_view text);

// Keeps the valid UTF-8 of `text` and reads every other byte as Windows-1252, the usual encoding
// of old tags and file names.
std::string ToUtf8(std::string_view text);

// ToUtf8, with accents composed (NFC), so that a name has one spelling. Text gets this form where
// it enters a program. Paths and URLs do not, since they name things by their bytes.
std::string Normalized(std::string_view text);

// The bytes that ToUtf8 or a reader of Latin-1 took for this text, if there are any.
std::optional<std::string> ToWindows1252(std::string_view text);

// Valid UTF-8 with control characters, direction overrides and the two characters that XML lacks
// spelled out, as in "\x1b": safe on a terminal, on one line of a log, and in XML.
std::string Printable(std::string_view text);

// Terminal columns that printable UTF-8 takes.
int DisplayWidth(std::string_view text);

// For comparing without regard to case, in any script.
std::string FoldCase(std::string_view text);

// For comparing without regard to case, width or invisible characters. Every run of spaces of any
// kind is one plain space, and there is none at the ends.
std::string FoldName(std::string_view text);

// FoldName, without accents, for searching.
std::string FoldWords(std::string_view text);

// Its bytes sort as people sort the text: without regard to case or accents, and with numbers by
// their value. None of them is zero.
std::string SortKey(std::string_view text);

// The first `bytes` of valid UTF-8, or fewer, so that no character is cut.
std::string_view CutUtf8(std::string_view text, size_t bytes);

std::string_view Trim(std::string_view text);

// "KIND_UNKNOWN_MUSIC" as "unknown_music".
std::string EnumWord(std::string_view name);

std::string ToHex(std::string_view bytes);

// Both, where there are two.
std::string JoinWarnings(const std::string& first, const std::string& second);

}  // namespace barkprint
