#include <filesystem>

#include "client/billing/form.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint::inline billing {

// Built from forms/.
std::string_view CueSheetForm();
std::string_view SoundExchangeForm();
std::string_view SuisaForm();

constexpr size_t kMostFormBytes = 100'000;

Form LoadForm(const std::string& name_or_path) {
  if (name_or_path == "cue-sheet") return ParseForm(std::string(CueSheetForm()));
  if (name_or_path == "soundexchange") return ParseForm(std::string(SoundExchangeForm()));
  if (name_or_path == "suisa") return ParseForm(std::string(SuisaForm()));
  if (std::error_code error; !std::filesystem::exists(name_or_path, error))
    throw InvalidInput("the form " + name_or_path +
                       " is no file, nor one of cue-sheet, soundexchange and suisa");
  const std::string bytes = ReadFile(name_or_path, kMostFormBytes + 1);
  try {
    if (bytes.size() > kMostFormBytes) throw InvalidInput("it is too large for a form");
    return ParseForm(Normalized(DecodeTextFile(bytes).text));
  } catch (const Error& error) {
    throw InvalidInput(name_or_path + ": " + error.what());
  }
}

}  // namespace barkprint::inline billing
