#include "client/delivery/ddex.h"

#include <absl/strings/str_join.h>
#include <pugixml.hpp>

#include <fstream>
#include <map>

#include "client/delivery/unpack.h"
#include "core/base/error.h"
#include "core/base/isrc.h"
#include "core/base/text.h"
#include "core/base/url_text.h"

namespace barkprint::inline delivery {
namespace {

namespace fs = std::filesystem;
using Node = pugi::xml_node;

constexpr uintmax_t kLargestMessage = 64 << 20;

// Only the root is in the standard's namespace, so the paths need no prefixes. Where the versions
// differ, the first path that has any text counts.
std::vector<std::string> TextsOf(const Node& node, std::initializer_list<const char*> paths) {
  std::vector<std::string> texts;
  for (const char* path : paths) {
    for (const pugi::xpath_node& found : node.select_nodes(path)) {
      const std::string text = Normalized(Trim(found.node().text().get()));
      if (!text.empty() && std::ranges::count(texts, text) == 0) texts.push_back(text);
    }
    if (!texts.empty()) break;
  }
  return texts;
}

std::string TextOf(const Node& node, std::initializer_list<const char*> paths) {
  const std::vector<std::string> texts = TextsOf(node, paths);
  return texts.empty() ? "" : texts.front();
}

std::string TitleOf(const Node& node) {
  const std::string shown = TextOf(node, {"DisplayTitleText[@IsDefault='true']", "DisplayTitleText",
                                          "*/Title[@TitleType='DisplayTitle']/TitleText"});
  if (!shown.empty()) return shown;
  const std::string title = TextOf(node, {"ReferenceTitle/TitleText", "DisplayTitle/TitleText"});
  const std::string version = TextOf(node, {"ReferenceTitle/SubTitle", "DisplayTitle/SubTitle"});
  return version.empty() ? title : title + " (" + version + ")";
}

class MessageReader {
 public:
  MessageReader(const Node& root, fs::path folder) : root_(root), folder_(std::move(folder)) {
    for (const Node& party : root.child("PartyList").children("Party"))
      parties_[TextOf(party, {"PartyReference"})] = TextOf(party, {"PartyName/FullName"});
    for (const char* path : {"ReleaseList/Release[@IsMainRelease='true']",
                             "ReleaseList/Release[not(ReleaseType='TrackRelease')]"}) {
      if (release_.empty()) release_ = root.select_node(path).node();
    }
  }

  DdexMessage Read() {
    for (const Node& recording : root_.child("ResourceList").children("SoundRecording")) {
      Input& input = message_.recordings.emplace_back();
      input.details = DetailsOf(recording);
      input.origin = TextOf(recording, {"ResourceReference"});
      FindFile(recording, input);
    }
    if (message_.recordings.empty()) throw InvalidInput("the DDEX message has no sound recording");
    return std::move(message_);
  }

 private:
  // Version 4 names people once, and refers to them.
  std::string NamesOf(const Node& node, const char* references,
                      std::initializer_list<const char*> names) {
    std::vector<std::string> found = TextsOf(node, names);
    if (!found.empty()) return absl::StrJoin(found, "; ");
    for (const std::string& reference : TextsOf(node, {references}))
      found.push_back(parties_[reference]);
    return absl::StrJoin(found, "; ");
  }

  Details DetailsOf(const Node& recording) {
    const std::string isrc =
        NormalIsrc(TextOf(recording, {"SoundRecordingId/ISRC", "ResourceId/ISRC",
                                      "SoundRecordingEdition/ResourceId/ISRC"}));
    const std::string artist = TextOf(recording, {"DisplayArtistName[@IsDefault='true']",
                                                  "DisplayArtistName", "*/DisplayArtistName"});
    const std::string label = TextOf(recording, {"*/LabelName"});
    Details details = {
        {"id", isrc},
        {"isrc", isrc},
        {"title", TitleOf(recording)},
        {"artist",
         !artist.empty()
             ? artist
             : NamesOf(
                   recording, "DisplayArtist/ArtistPartyReference",
                   {"SoundRecordingDetailsByTerritory[1]/DisplayArtist/PartyName[1]/FullName"})},
        {"composer",
         NamesOf(recording,
                 "Contributor[Role[starts-with(normalize-space(), "
                 "'Composer')]]/ContributorPartyReference",
                 {"*/IndirectResourceContributor[IndirectResourceContributorRole[starts-with(., "
                  "'Composer')]]/PartyName[1]/FullName"})},
        {"album", TitleOf(release_)},
        {"label", !label.empty() ? label
                                 : NamesOf(release_, "ReleaseLabelReference[1]",
                                           {"ReleaseDetailsByTerritory[1]/LabelName[1]"})},
        {"UPC", TextOf(release_, {"ReleaseId/ICPN"})}};
    std::erase_if(details, [](const auto& detail) { return detail.second.empty(); });
    return details;
  }

  // The message comes from somebody else, so it may name only what was delivered with it. Of a URL
  // that is just the file's name.
  std::optional<fs::path> Locate(const Node& file) const {
    const std::string folder = TextOf(file, {"FilePath"});
    std::string name = TextOf(file, {"FileName", "URI", "URL"});
    if (!folder.empty()) name = folder.ends_with(name) ? folder : folder + "/" + name;
    const fs::path own_name = fs::path(name.substr(0, name.find('?'))).filename();
    std::optional<fs::path> path = PathWithin(
        name.find("://") != std::string::npos || name.starts_with('/') ? own_name.string() : name);
    for (const fs::path& usual : {own_name, "resources" / own_name}) {
      std::error_code error;
      if (path && !fs::exists(folder_ / *path, error) &&
          fs::is_regular_file(folder_ / usual, error))
        path = usual;
    }
    return path;
  }

  void FindFile(const Node& recording, Input& input) {
    for (const pugi::xpath_node& found : recording.select_nodes(
             ".//TechnicalSoundRecordingDetails/File | .//TechnicalDetails//File")) {
      const std::optional<fs::path> path = Locate(found.node());
      const bool is_preview = !found.node()
                                   .select_node(
                                       "ancestor::*[IsPreview='true' or IsClip='true' or "
                                       "self::ClipDetails or self::PreviewDetails]")
                                   .node()
                                   .empty();
      if (path && (is_preview || !input.path.empty())) {
        message_.previews.push_back(*path);
      } else if (!is_preview && input.path.empty()) {
        input.path = path.value_or(TextOf(found.node(), {"FileName", "URI", "URL"}));
        if (!path) input.error = "its file lies outside the delivery";
      }
    }
    if (!input.path.empty()) return;
    input.only_details = true;
    input.path = input.details["id"];
    if (input.path.empty()) input.error = "it has neither a file nor an ISRC";
  }

  Node root_;
  fs::path folder_;
  Node release_;
  std::map<std::string, std::string> parties_;  // Their names, by their references.
  DdexMessage message_;
};

}  // namespace

bool IsDdexMessage(const fs::path& file) {
  std::error_code error;
  if (FoldCase(file.extension().string()) != ".xml" || !fs::is_regular_file(file, error))
    return false;
  std::string head(8192, '\0');
  std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
  std::erase(head, '\0');  // Of UTF-16.
  return head.find("NewReleaseMessage") != std::string::npos;
}

DdexMessage ReadDdexMessage(const fs::path& file) {
  if (fs::file_size(file) > kLargestMessage)
    throw Error(ErrorCode::kLimitExceeded, "the DDEX message is larger than 64 MiB");
  pugi::xml_document document;
  if (const pugi::xml_parse_result result = document.load_file(file.c_str()); !result) {
    throw InvalidInput("the DDEX message is malformed at byte " + std::to_string(result.offset) +
                       ": " + result.description());
  }
  return MessageReader(document.document_element(), file.parent_path()).Read();
}

}  // namespace barkprint::inline delivery
