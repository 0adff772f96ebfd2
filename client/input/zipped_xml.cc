#include "client/input/zipped_xml.h"

#include <expat.h>
#include <fmt/core.h>
#include <zip.h>

#include <vector>

#include "client/input/table_record.h"
#include "core/base/error.h"

namespace barkprint::inline input {
namespace {

constexpr size_t kUnpackedChunkBytes = 1 << 16;
constexpr int kMostDepth = 100;
constexpr int64_t kMostTagBytes = 1 << 20;

std::string_view LocalName(std::string_view name) { return name.substr(name.find(':') + 1); }

Error Damaged(std::string_view cause) {
  return InvalidInput(fmt::format("the workbook is damaged: {}", cause));
}

void CheckUnpacked(uint64_t bytes) {
  if (bytes > kMostUnpackedBytes) {
    throw InvalidInput(
        fmt::format("it unpacks to more than {} MB: split it", kMostUnpackedBytes / 1'000'000));
  }
}

class Parser {
 public:
  explicit Parser(const ZippedXml::Visitor& visitor) : visitor_(visitor) {
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), Guarded<&Parser::Open>, Guarded<&Parser::Close>);
    XML_SetCharacterDataHandler(parser_.get(), Guarded<&Parser::AddText>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), Guarded<&Parser::RefuseDoctype>);
  }

  // An empty chunk is the end. Returns whether more is wanted.
  bool Feed(std::string_view chunk) {
    since_event_ += std::ssize(chunk);
    if (since_event_ > kMostTagBytes) throw Damaged("a tag is too long");
    const XML_Status status = XML_Parse(parser_.get(), chunk.data(), static_cast<int>(chunk.size()),
                                        static_cast<int>(chunk.empty()));
    if (failure_) std::rethrow_exception(failure_);
    if (!stopped_ && status != XML_STATUS_OK)
      throw Damaged(XML_ErrorString(XML_GetErrorCode(parser_.get())));
    return !stopped_ && !chunk.empty();
  }

 private:
  // No exception may pass through Expat.
  template <auto kMethod, typename... Arguments>
  static void Guarded(void* data, Arguments... arguments) {
    auto& self = *static_cast<Parser*>(data);
    if (self.stopped_) return;
    self.since_event_ = 0;
    try {
      (self.*kMethod)(arguments...);
    } catch (...) {
      self.failure_ = std::current_exception();
      self.stopped_ = true;
    }
    if (self.stopped_) XML_StopParser(self.parser_.get(), XML_FALSE);
  }

  void Open(const char* name, const char** attributes) {
    if (++depth_ > kMostDepth) throw Damaged("its tags nest too deeply");
    text_.clear();
    if (visitor_.open) visitor_.open({LocalName(name), attributes});
  }

  void Close(const char* name) {
    --depth_;
    stopped_ = visitor_.close && !visitor_.close(LocalName(name), text_);
    text_.clear();
  }

  void AddText(const char* text, int size) {
    text_.append(text, size);
    if (text_.size() > kMostCellBytes)
      throw InvalidInput(fmt::format("a cell of it has more than {} bytes", kMostCellBytes));
  }

  // Its entities could unpack once more.
  void RefuseDoctype(const char* /*name*/, const char* /*system*/, const char* /*id*/,
                     int /*has_subset*/) {
    stopped_ = true;
    throw Damaged("it declares a document type");
  }

  const ZippedXml::Visitor& visitor_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr),
                                                                  XML_ParserFree};
  std::string text_;
  int depth_ = 0;
  int64_t since_event_ = 0;
  bool stopped_ = false;
  std::exception_ptr failure_;
};

}  // namespace

std::string ZippedXml::Element::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (LocalName(pair[0]) == attribute) return pair[1];
  }
  return "";
}

ZippedXml::ZippedXml(std::string_view bytes) : archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  throw Damaged("it cannot be unpacked, and may be cut off");
}

bool ZippedXml::Read(const std::string& path, const Visitor& visitor) {
  zip_stat_t stated;
  if (zip_stat(archive_.get(), path.c_str(), ZIP_FL_NOCASE, &stated) != 0) return false;
  CheckUnpacked(stated.size);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), stated.index, 0), zip_fclose);
  if (!file) throw Damaged(zip_strerror(archive_.get()));
  Parser parser(visitor);
  std::vector<char> chunk(kUnpackedChunkBytes);
  while (true) {
    const zip_int64_t size = zip_fread(file.get(), chunk.data(), chunk.size());
    if (size < 0) throw Damaged(zip_file_strerror(file.get()));
    CheckUnpacked(unpacked_ += size);  // The stated size may be a lie.
    if (!parser.Feed({chunk.data(), static_cast<size_t>(size)})) return true;
  }
}

}  // namespace barkprint::inline input
