#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "core/base/error.h"
#include "core/http/form_reader.h"

namespace barkprint {
namespace {

using Parts = std::map<std::string, std::string>;

Parts Read(const std::string& body, std::mt19937& random) {
  Parts parts;
  FormReader reader("multipart/form-data; boundary=\"cut\"", [&](const FormReader::Part& part) {
    std::string& bytes = parts[part.name + part.file_name.value_or("")];
    return [&bytes](std::string_view more) { bytes += more; };
  });
  for (size_t at = 0, step = 0; at < body.size(); at += step)
    reader.Push(std::string_view(body).substr(at, step = 1 + random() % 9));
  reader.Finish();
  return parts;
}

TEST(FormReader, GivesBackAnyContentHoweverItArrives) {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    std::string content;
    for (int i = 0; i < round % 20; ++i)
      content += std::array{"\r\n", "-", "\r\n--cu!", "x"}[random() % 4];
    const std::string body = fmt::format(
        "--cut\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n{0}\r\n--cut\r\n"
        "content-disposition: form-data; name=\"b\"; "
        "filename=\"c;d.wav\"\r\n\r\n{0}\r\n--cut--\r\n",
        content);
    ASSERT_EQ(Read(body, random), (Parts{{"a", content}, {"bc;d.wav", content}}));
    ASSERT_THROW(Read(body.substr(0, random() % (body.size() - 4)), random), Error);
  }
}

}  // namespace

}  // namespace barkprint
