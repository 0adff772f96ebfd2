#include "client/delivery/ddex.h"

#include <absl/strings/str_join.h>
#include <pugixml.hpp>

#include <fstream>
#include <map>

#include "client/delivery/unpack.h"
#include "client/net/url.h"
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
  std::string title =
      TextOf(node, {"DisplayTitleText[@IsDefault='true' or @IsDefault='1']", "DisplayTitleText",
                    "*/Title[@TitleType='DisplayTitle']/TitleText", "ReferenceTitle/TitleText",
                    "DisplayTitle/TitleText"});
  for (const std::string& version :
       TextsOf(node, {"(*/Title[@TitleType='DisplayTitle'])[1]/SubTitle", "ReferenceTitle/SubTitle",
                      "DisplayTitle[1]/SubTitle[not(@IsDisplayedInTitle='false')]"})) {
    if (title.find(version) == std::string::npos) title.append(" (").append(version).append(")");
  }
  return title;
}

bool Has(const Node& node, const char* path) { return !node.select_node(path).node().empty(); }

class MessageReader {
 public:
  MessageReader(const Node& root, fs::path folder) : root_(root), folder_(std::move(folder)) {
    for (const Node& party : root.child("PartyList").children("Party"))
      parties_[TextOf(party, {"PartyReference"})] = TextOf(party, {"PartyName/FullName"});
    for (const char* path : {"ReleaseList/Release[@IsMainRelease='true' or @IsMainRelease='1']",
                             "ReleaseList/Release[not(ReleaseType='TrackRelease')]"}) {
      if (release_.empty()) release_ = root.select_node(path).node();
    }
  }

  DdexMessage Read() {
    if (Has(root_, "PurgedRelease")) {
      throw InvalidInput(
          "it asks for the release " +
          TextOf(root_, {"PurgedRelease/ReleaseId/ICPN", "PurgedRelease/ReleaseId/*"}) +
          " to be purged: delete its tracks with \"barkprint tracks delete\"");
    }
    for (const Node& recording : root_.child("ResourceList").children("SoundRecording")) {
      // The tracks within a DJ's mix are listed, but not delivered.
      if (Has(recording, "self::*[@IsSupplemental='true' or @IsSupplemental='1'][not(.//File)]"))
        continue;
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
    const std::string isrc = NormalIsrc(
        TextOf(recording, {"SoundRecordingId/ISRC", "ResourceId/ISRC",
                           "SoundRecordingEdition[not(Type='ImmersiveEdition')]/ResourceId/ISRC",
                           "SoundRecordingEdition/ResourceId/ISRC"}));
    const std::string artist = TextOf(recording, {"DisplayArtistName[@IsDefault='true']",
                                                  "DisplayArtistName", "*/DisplayArtistName"});
    std::string label = TextOf(recording, {"*/LabelName"});
    for (const Node& release : root_.child("ReleaseList").children("TrackRelease")) {
      if (TextOf(release, {"ReleaseResourceReference"}) == TextOf(recording, {"ResourceReference"}))
        label = NamesOf(release, "ReleaseLabelReference[1]", {});
    }
    Details details = {
        // A ringtone has the ISRC of the track that it was cut from, and must not replace that.
        {"id", Has(release_, "ReleaseType[.='RingtoneRelease']") ? "" : isrc},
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
    if (std::error_code error;
        !fs::exists(folder_ / PathWithin(name).value_or(""), error) || !PathWithin(name))
      name = PercentDecoded(name);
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

  bool IsDelivered(const Node& file, const std::optional<fs::path>& path) const {
    std::error_code error;
    return !Has(file, "../IsProvidedInDelivery[.='false' or .='0']") &&
           (!Has(root_, "UpdateIndicator[.='UpdateMessage']") || !path ||
            fs::exists(folder_ / *path, error));
  }

  void FindFile(const Node& recording, Input& input) {
    const bool has_plain_edition =
        Has(recording, "SoundRecordingEdition[not(Type='ImmersiveEdition')]//File");
    for (const pugi::xpath_node& found : recording.select_nodes(
             ".//TechnicalSoundRecordingDetails/File | .//TechnicalDetails//File")) {
      const Node file = found.node();
      const std::optional<fs::path> path = Locate(file);
      const bool is_other =
          !input.path.empty() ||
          Has(file,
              "ancestor::*[(IsPreview | IsClip)[normalize-space()='true' or normalize-space()='1'] "
              "or self::ClipDetails]") ||
          (has_plain_edition && Has(file, "ancestor::*[Type='ImmersiveEdition']"));
      if (is_other && path) message_.other_files.push_back(*path);
      if (is_other || !IsDelivered(file, path)) continue;
      input.path = path.value_or(TextOf(file, {"FileName", "URI", "URL"}));
      if (!path) input.error = "its file lies outside the delivery";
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
  return head.find("NewReleaseMessage") != std::string::npos ||
         head.find("PurgeReleaseMessage") != std::string::npos;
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
