#include "client/input/marked_file.h"

#include <filesystem>

#include "core/audio/following_reader.h"
#include "core/base/text_file.h"
#include "core/sound/sound_file.h"

namespace barkprint::inline input {

MarkKey ReadMarkKey(const std::string& path, const Logger& tell) {
  namespace fs = std::filesystem;
  const std::string bytes = ReadFile(path, 1000);
  try {
    MarkKey key = MarkKey::Parse(DecodeTextFile(bytes).text);
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (fs::is_regular_file(status) &&
        (status.permissions() & fs::perms::others_read) != fs::perms::none)
      tell(path + ": every user of this machine can read the key: run chmod 600 on it");
    return key;
  } catch (const Error&) {
    throw InvalidInput(path + ": it is no key that barkprint mark key has made");
  }
}

FileMarks MarksInFile(const std::string& path, const MarkKey& key, const CancelCheck& cancelled,
                      MarkMethod method, const std::string& original_path) {
  if (method != MarkMethod::kImf) {
    SoundFile file(path, cancelled);
    if (file.is_fingerprint()) throw InvalidInput("a fingerprint holds no mark: give the audio");
    FollowingReader heard = file.Follow();
    CheckSampleRate(heard.sample_rate());
    return {ReadMarks(method, key, heard.sample_rate(), [&] { return heard.Next(); }),
            heard.warning()};
  }
  SoundFile original_file(original_path, cancelled);
  FollowingReader original = original_file.Follow();
  CheckSampleRate(original.sample_rate());
  SoundFile file(path, cancelled);
  FollowingReader heard = file.Follow(original.sample_rate());
  return {ReadMarks(
              method, key, original.sample_rate(), [&] { return heard.Next(); },
              [&] { return original.Next(); }),
          heard.warning()};
}

}  // namespace barkprint::inline input
