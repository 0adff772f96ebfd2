#include "client/input/inputs.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/base/text.h"

namespace barkprint::inline input {
namespace {

namespace fs = std::filesystem;

void Walk(const fs::path& top, std::set<fs::path>& seen, InputList& list) {
  for (std::vector<fs::path> waiting = {top}; !waiting.empty();) {
    const fs::path path = std::move(waiting.back());
    waiting.pop_back();
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (!fs::is_directory(status)) {
      // macOS keeps a file's attributes in "._" and its name.
      const bool audio = IsNamedAsAudio(path);
      const bool readable =
          fs::is_regular_file(status) || (audio && status.type() == fs::file_type::not_found);
      if (readable && !path.filename().string().starts_with("._")) {
        list.inputs.push_back({.path = path, .incidental = !audio});
      } else {
        ++list.skipped;
      }
    } else if (seen.insert(fs::canonical(path, error)).second) {
      const auto below = static_cast<ptrdiff_t>(waiting.size());
      for (fs::directory_iterator entry(path, error), end; entry != end; entry.increment(error)) {
        waiting.push_back(entry->path());
      }
      std::sort(waiting.begin() + below, waiting.end(), std::greater());
      if (error)
        list.inputs.push_back(
            {.path = path, .error = "cannot read the folder: " + error.message()});
    }
  }
}

}  // namespace

bool IsNamedAsAudio(const fs::path& path) {
  static constexpr std::string_view kExtensions =
      ".aac.ac3.aif.aifc.aiff.alac.amr.ape.au.bpf.bwf.caf.dsf.dts.eac3.flac.m4a.m4b.mka.mp2.mp3."
      "mpc.oga.ogg.opus.ra.rf64.spx.tta.w64.wav.wma.wv.";
  return path.has_extension() &&
         kExtensions.find(FoldCase(path.extension().string()) + ".") != std::string_view::npos;
}

InputList ExpandPaths(const std::vector<std::string>& paths, const Logger& tell) {
  InputList list;
  for (const std::string& path : paths) {
    std::error_code error;
    if (path == "-" || !fs::is_directory(path, error)) {
      list.inputs.push_back({.path = path});
      continue;
    }
    std::set<fs::path> seen;
    const size_t before = list.inputs.size();
    Walk(path, seen, list);
    if (list.inputs.size() == before) tell("there is no audio in " + path);
  }
  return list;
}

}  // namespace barkprint::inline input
