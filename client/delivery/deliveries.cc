#include "client/delivery/deliveries.h"

#include <fmt/format.h>

#include <fstream>
#include <set>

#include "client/delivery/ddex.h"
#include "client/delivery/scratch_folder.h"
#include "client/delivery/unpack.h"
#include "client/net/http_session.h"
#include "core/base/text.h"
#include "core/base/url_text.h"

namespace barkprint::inline delivery {
namespace {

namespace fs = std::filesystem;

// An .xlsx or a .docx in a folder is a zip archive too.
bool IsArchiveInput(const Input& input) {
  static const std::set<std::string> kExtensions = {".zip", ".tar", ".tgz", ".gz",
                                                    ".bz2", ".xz",  ".zst"};
  const bool is_named_so =
      kExtensions.contains(FoldCase(fs::path(input.path).extension().string()));
  return input.error.empty() && !input.only_details &&
         (is_named_so || !(input.incidental || IsNamedAsAudio(input.path))) &&
         IsPackedDelivery(input.file());
}

bool IsUrlInput(const Input& input) {
  return input.error.empty() && !input.only_details && input.unpacked.empty() &&
         IsHttpUrl(input.path);
}

void Download(const std::string& url, const fs::path& file, const DeliveryOptions& options) {
  const Error too_large(
      ErrorCode::kLimitExceeded,
      fmt::format("it is larger than {} MiB (see --max-delivery-mib)", options.most_bytes >> 20));
  HttpSession session(url, {.cancelled = options.cancelled});
  const std::unique_ptr<HttpBody> body = session.Get(url, Reach::kAnywhere);
  if (body->is_radio()) throw InvalidInput("it is a live stream, which only monitor takes");
  if (body->declared_length() > options.most_bytes) throw Error(too_large);
  std::ofstream out(file, std::ios::binary);
  std::string block(1 << 18, '\0');
  int64_t bytes = 0;
  while (const auto size = static_cast<int64_t>(body->Read(block))) {
    if ((bytes += size) > options.most_bytes) throw Error(too_large);
    if (!out.write(block.data(), size)) break;
  }
  if (!out.flush())
    throw Error(ErrorCode::kFailedPrecondition,
                "cannot write it to TMPDIR: " + std::generic_category().message(errno));
  if (bytes < body->declared_length()) throw Unavailable("the download was cut short");
}

// The files that a message names are ingested as it says, and not by themselves too.
void ReadMessages(InputList& list) {
  std::vector<Input> inputs;
  std::set<fs::path> named;
  for (Input& input : list.inputs) {
    if (!input.error.empty() || input.only_details || !IsDdexMessage(input.file())) {
      inputs.push_back(std::move(input));
      continue;
    }
    try {
      DdexMessage message = ReadDdexMessage(input.file());
      const fs::path folder = fs::path(input.file()).parent_path();
      for (const fs::path& other : message.other_files)
        named.insert((folder / other).lexically_normal());
      for (Input& recording : message.recordings) {
        recording.origin = input.path + ", resource " + recording.origin;
        if (!recording.only_details && recording.error.empty()) {
          recording.unpacked =
              *named.insert((fs::path(".") / folder / recording.path).lexically_normal()).first;
          recording.path = fs::path(input.path).parent_path() / recording.path;
        }
        inputs.push_back(std::move(recording));
      }
    } catch (const Error& error) {
      inputs.push_back({.path = input.path, .error = error.what()});
    }
  }
  std::erase_if(inputs, [&](const Input& input) {
    return input.origin.empty() && named.contains(fs::path(input.file()).lexically_normal());
  });
  list.inputs = std::move(inputs);
}

InputList Unpacked(const Input& archive, const fs::path& folder, const DeliveryOptions& options) {
  if (archive.details.contains("id"))
    throw InvalidInput("an id names one track, and this is an archive");
  fs::create_directory(folder);
  Unpack(archive.file(), folder, options.most_bytes, options.cancelled);
  InputList list = ExpandPaths({folder}, [](std::string_view /*message*/) {});
  for (Input& input : list.inputs) {
    input.unpacked = input.path;
    input.path = archive.path + "/" + fs::path(input.unpacked).lexically_relative(folder).string();
    input.details = archive.details;
    if (IsArchiveInput(input)) input.error = "an archive within an archive is not opened";
  }
  if (list.inputs.empty() && !archive.incidental)
    throw InvalidInput("there is no audio in the archive");
  return list;
}

InputList Opened(Input input, const ScratchFolder& scratch, const DeliveryOptions& options) {
  const std::string url = IsUrlInput(input) ? input.path : "";
  try {
    if (!url.empty()) {
      input.path = PublicUrl(url);
      input.unpacked =
          scratch.path() / ("download" + std::string(input.path.ends_with(".xml") ? ".xml" : ""));
      Download(url, input.unpacked, options);
    }
    InputList list = url.empty() || IsPackedDelivery(input.file())
                         ? Unpacked(input, scratch.path() / "files", options)
                         : InputList{{input}};
    ReadMessages(list);
    return list;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::kCancelled) return {};
    input.error = error.what();
    return {{input}};
  }
}

}  // namespace

void OpenDeliveries(InputList list, const DeliveryOptions& options,
                    const std::function<void(const InputList&)>& take) {
  const auto packed = std::stable_partition(
      list.inputs.begin(), list.inputs.end(),
      [](const Input& input) { return !IsUrlInput(input) && !IsArchiveInput(input); });
  const std::vector<Input> deliveries(packed, list.inputs.end());
  list.inputs.erase(packed, list.inputs.end());
  ReadMessages(list);
  take(list);
  for (const Input& delivery : deliveries) {
    if (options.cancelled()) return;
    const ScratchFolder scratch;
    take(Opened(delivery, scratch, options));
  }
}

}  // namespace barkprint::inline delivery
