#include "client/gateway/form_upload.h"

#include <cstdio>
#include <list>
#include <memory>

#include "core/base/error.h"
#include "core/http/form_reader.h"

namespace barkprint::inline gateway {

FormUpload ReadFormUpload(const HttpRequest& request,
                          const std::function<void(const std::string&, const std::string&)>& take) {
  constexpr size_t kMostFileBytes = size_t{4} << 30;
  constexpr size_t kMostFieldBytes = 1 << 20;
  std::shared_ptr<FILE> file;
  std::string file_name;
  std::list<std::pair<std::string, std::string>> fields;
  size_t file_bytes = 0;
  size_t field_bytes = 0;
  const auto count_field = [&](size_t bytes) {
    if ((field_bytes += bytes) > kMostFieldBytes)
      throw Error(ErrorCode::kLimitExceeded, "the form's fields hold more than 1 MiB");
  };
  const auto check = [](bool succeeded) {
    if (!succeeded)
      throw Unavailable("the console has no room for the upload in its temporary folder");
  };
  FormReader reader(request.Header("content-type"), [&](const FormReader::Part& part) -> ChunkSink {
    if (!part.file_name && part.name != "file") {
      count_field(part.name.size() + sizeof(part));
      return [&, &text = fields.emplace_back(part.name, "").second](std::string_view bytes) {
        count_field(bytes.size());
        text += bytes;
      };
    }
    if (file) throw InvalidInput("the form holds more than one file");
    FILE* opened = std::tmpfile();
    check(opened != nullptr);
    file.reset(opened, std::fclose);
    file_name = part.file_name.value_or("");
    return [&](std::string_view bytes) {
      if ((file_bytes += bytes.size()) > kMostFileBytes)
        throw Error(ErrorCode::kLimitExceeded, "the form's file has more than 4 GiB");
      check(std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size());
    };
  });
  request.read_body([&](std::string_view bytes) { reader.Push(bytes); });
  reader.Finish();
  if (!file) throw InvalidInput("the form holds no file");
  check(std::fseek(file.get(), 0, SEEK_SET) == 0);
  for (const auto& [name, text] : fields) take(name, text);
  return {file_name, [file](const ChunkSink& sink) {
            std::string buffer(1 << 16, '\0');
            while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get()))
              sink({buffer.data(), count});
          }};
}

}  // namespace barkprint::inline gateway
