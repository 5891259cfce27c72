#include "client/read/text.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <iconv.h>

#include <filesystem>
#include <string>

#include "client/read/file_paths.h"
#include "client/read/job_file.h"
#include "tests/end_to_end/support/scratch_directory.h"

namespace denkai::client {
namespace {

using testing::HasSubstr;

std::string encoded(std::string text, const char* encoding) {
  std::string bytes(4 * text.size() + 4, '\0');
  char* from = text.data();
  char* to = bytes.data();
  std::size_t unread = text.size();
  std::size_t room = bytes.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  EXPECT_EQ(unread, 0) << text;
  bytes.resize(bytes.size() - room);
  return bytes;
}

void expect_guess(const std::string& text, const char* encoding, const char* name) {
  const auto source = decode("t", encoded(text, encoding));
  EXPECT_EQ(source->text, text);
  ASSERT_TRUE(source->guess) << text;
  EXPECT_THAT(std::string(source->guess->encoding), HasSubstr(name)) << text;
}

TEST(Text, WesternTextIsNotTakenForJapanese) {
  for (const char* text :
       {"3 µm",    "i (µA/cm²)", "20 °C",   "±5 %",     "m³",       "Ø 5",   "A·m",     "5 €",
        "½ in",    "Feldstärke", "Größe",   "Übergang", "für",      "Öl",    "densité", "électrode",
        "être",    "AÇÃO",       "tensão",  "año",      "ångström", "B–H",   "it’s",    "l’âme",
        "“Steel”", "„Stahl“",    "«acier»", "a—b",      "Mu™s",     "Škoda", "cœur",    "90°±1°"}) {
    expect_guess(std::string("title: ") + text + "\n", "CP1252", "Windows-1252");
  }
}

TEST(Text, JapaneseTextIsNotTakenForWestern) {
  // The second bytes of 表, ソ, 能 and 十 are backslashes.
  for (const char* text :
       {"鉄",       "銅",        "水",     "表",     "ソ",       "能",  "十",   "鋼板",
        "電位 (V)", "磁束密度B", "ケース", "あ",     "ｺｲﾙ",      "ﾃﾂ1", "ﾃﾞｰﾀ", "ｺｱ",
        "3 μm",     "5 Ω",       "20 ℃",   "90°",    "１．５",   "㎜",  "①",    "SUS304鋼",
        "B-H曲線",  "Aコイル",   "真鍮",   "珪素鋼", "C:\\表\\~"}) {
    expect_guess(std::string("title: ") + text + "\n", "CP932", "Shift-JIS");
  }
}

TEST(Text, UnicodeIsNeverAGuess) {
  const std::string text = "鉄心: µ \U0001F600\nb: 1\n";
  for (const char* encoding : {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32"}) {
    const auto source = decode("t", encoded(text, encoding));
    EXPECT_EQ(source->text, text) << encoding;
    EXPECT_FALSE(source->guess) << encoding;
  }
}

TEST(Text, AStrayByteLeavesTheUtf8AroundIt) {
  EXPECT_EQ(decode("t", "Größe für 3 \xb5m")->text, "Größe für 3 µm");
  EXPECT_EQ(decode("t", "磁束密度 3 \xb5m")->text, "磁束密度 3 µm");
}

TEST(Text, AllLineEndsAreAlike) {
  EXPECT_EQ(decode("t", "a\r\nb\rc\nd\r\r\ne\r\rf")->text, "a\nb\nc\nd\ne\n\nf");
}

TEST(Text, NumbersMayBeFullWidthButNamesStayAsTheyAre) {
  const JobFile job(decode("job", R"(title: 試験（１）
physics: current
unit: ｍｍ
parameters: {ｗ: １．５ ㎝}
depth: 2*ｗ
geometry: []
)"));
  EXPECT_EQ(job.problem().title(), "試験（１）");
  EXPECT_DOUBLE_EQ(job.problem().depth(), 0.03);
  EXPECT_THAT(Place{decode("job", "depth：3")}.suspicions(), HasSubstr("full-width \"：\""));
}

TEST(Text, AFileIsFoundHoweverItsNameIsStored) {
  const test::ScratchDirectory folder;
  const std::string job = folder / "job.yaml";
  std::filesystem::create_directory(folder / "Sta\u0308hle");
  const std::string decomposed = folder.write("Sta\u0308hle/テ\u3099ータ.csv", "");
  const std::string composed = folder.write("\u00e9.csv", "");
  const std::string legacy = folder.write(encoded("鋼板.csv", "CP932"), "");
  EXPECT_EQ(path_beside(job, "St\u00e4hle/\u30c7ータ.csv"), decomposed);
  EXPECT_EQ(path_beside(job, "St\u00e4hle\\\u30c7ータ.csv"), decomposed);
  EXPECT_EQ(path_beside(job, "e\u0301.csv"), composed);
  EXPECT_EQ(path_beside("job.yaml", folder / "e\u0301.csv"), composed);
  EXPECT_EQ(path_beside(job, "鋼板.csv"), legacy);
  EXPECT_EQ(path_beside(job, "e.csv"), folder / "e.csv");
}

}  // namespace
}  // namespace denkai::client
