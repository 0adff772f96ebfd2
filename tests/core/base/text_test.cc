#include "core/base/text.h"

#include <gtest/gtest.h>

#include <random>

#include "core/base/address.h"
#include "core/base/sha256.h"
#include "core/base/text_file.h"
#include "tests/support/expect_error.h"

namespace barkprint {
namespace {

using std::string_literals::operator""s;

TEST(Text, ReadsStrayBytesAsWindows1252) {
  EXPECT_EQ(ToUtf8("Bj\xF6rk \x93x\x94 東京 🎵"), "Björk “x” 東京 🎵");
  EXPECT_FALSE(IsUtf8("\xC0\x80"));      // Too long a form.
  EXPECT_FALSE(IsUtf8("\xED\xA0\x80"));  // A surrogate.
}

TEST(Text, AnyBytesBecomeValidAndPrintable) {
  for (uint32_t seed = 0; seed < 2000; ++seed) {
    std::mt19937 random(seed);
    std::string bytes(random() % 12, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random());
    ASSERT_TRUE(IsUtf8(ToUtf8(bytes)));
    ASSERT_EQ(ToUtf8(ToUtf8(bytes)), ToUtf8(bytes));
    for (const char byte : Printable(bytes)) ASSERT_GE(static_cast<uint8_t>(byte), 0x20);
  }
}

TEST(Text, SpellsOutControlCharacters) {
  EXPECT_EQ(Printable("a\x1b[2J\n\xC2\x9B"), "a\\x1b[2J\\x0a\\x9b");
}

TEST(Text, KnowsWidthAndCaseOfOtherScripts) {
  EXPECT_EQ(DisplayWidth("a東京é"), 6);
  EXPECT_EQ(FoldCase("ÉCOLE Жук"), "école жук");
}

TEST(TextFile, ReadsEveryUnicodeFormAndLineEnding) {
  for (const std::string& bytes :
       {"é\nb"s, "\xEF\xBB\xBFé\r\nb"s, "é\rb"s, "\xFF\xFE\xE9\0\r\0\n\0b\0"s,
        "\xFE\xFF\0\xE9\0\n\0b"s, "\xE9\0\n\0b\0"s}) {
    EXPECT_EQ(DecodeTextFile(bytes).text, "é\nb") << Printable(bytes);
    EXPECT_FALSE(DecodeTextFile(bytes).is_guess);
  }
  EXPECT_TRUE(DecodeTextFile("\xE9\nb").is_guess);
}

TEST(TextFile, AsksForTheCodePageOfOtherScripts) {
  const std::string russian = "title\n\xCF\xE5\xF1\xED\xFF";
  EXPECT_THAT([&] { DecodeTextFile(russian); }, FailsWith(ErrorCode::kInvalidInput, "line 2"));
  EXPECT_EQ(DecodeTextFile(russian, "CP1251").text, "title\nПесня");
  EXPECT_EQ(DecodeTextFile("Песня", "CP1251").text, "Песня");
}

TEST(Address, TellsLoopbackFromTheRest) {
  for (const char* address : {"127.0.0.1:1", "127.8.9.1:1", "localhost:1", "[::1]:1"})
    EXPECT_TRUE(IsLoopback(address));
  for (const char* address : {"0.0.0.0:1", "[::]:1", "127.0.0.1.example.org:1"})
    EXPECT_FALSE(IsLoopback(address));
  for (const char* address : {"50051", ":1", "host:", "host:65536", "host:1x"})
    EXPECT_FALSE(IsHostAndPort(address));
}

TEST(Sha256, MatchesTheStandardsExample) {
  EXPECT_EQ(Sha256::Of("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

}  // namespace
}  // namespace barkprint
