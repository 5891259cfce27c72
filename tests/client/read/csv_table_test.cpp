#include "client/read/csv_table.h"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "client/read/csv_header.h"
#include "client/read/text.h"

namespace denkai::client {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

const TableColumns curve{{{measure::voltage, {"e", "potential"}, "E (V)"},
                          {measure::current_density, {"i", "current density"}, "i (mA/cm2)"}}};

/// The rows in SI, or the refusal.
std::string read(const std::string& bytes, const TableColumns& columns = curve) {
  std::string text;
  try {
    const CsvTable table = read_csv_table(decode("t", bytes), {columns});
    for (const auto& [first, second] : table.rows) {
      text += fmt::format("[{:.12g} {:.12g}]", first.value, second.value);
    }
  } catch (const Mistake& mistake) {
    return mistake.place().describe() + ": " + mistake.what();
  }
  return text;
}

const std::string expected = "[-0.25 15][0.5 -20]";

TEST(CsvTable, TakesUnitsFromTheHeader) {
  for (const std::string header :
       {"E (mV),i (mA/cm2)", "E [mV],i [mA/cm²]", "E/mV,i/mA cm-2", "E / mV,j / (mA cm⁻²)",
        "E(mV),i(mA.cm–2)", "E_mV,i_mA/cm^2", "mV,mA/cm2", "\"E, mV\",\"i, mA/cm2\"",
        "E in mV,i in mA/cm2", "E (mV vs. SCE),i (mA/cm2)", "E vs. Ag/AgCl / mV,i (mA/cm2)",
        "E,i\nmV,mA/cm2", "Ecorr,Density\n(mV),(mA/cm2)", "# E (mV),i (mA/cm2)",
        "\"E\n(mV)\",\"i\n(mA/cm2)\"", "Steel, in \"brine\"\nArea,1.5\n\nE (mV),i (mA/cm2),,"}) {
    EXPECT_EQ(read(header + "\n-250,1.5\n500,-2\n"), expected) << header;
  }
  EXPECT_EQ(read("E (V),i (\xb5"
                 "A/cm\xb2)\n-.25,1500\n+0.5,-2E3"),
            expected);
  EXPECT_EQ(read("E (V),i (A/dm2)\n-0.25,0.15\n0.5,-0.2"), expected);
}

TEST(CsvTable, ReadsFilesHoweverTheyWereSaved) {
  for (const std::string bytes :
       {"-0.25,15\n0.5,-20", "E,i\n-0.25,15\n0.5,-20", "\ufeff-0.25, 15\r\n0.5, −20\r\n",
        "# from the lab\n\n-0.25\t15\n\t\n# 1\t2\n0.5\t-20\n", "sep=;\n-0,25;15;\n;;\n0,5;-20;\n",
        "\"-0,25\",\"15\"\n\"0,5\",\"-20\"", "E (V)   i (A m-2)\n -0.25   15\n  0.5  -20\n",
        "Current density;Potential\n15;-0.25\n-20;0.5",
        ",t (s),i (A/m2),log i (A/m2),E (V),note\n0,1,15,1.2,-0.25,\"a,b\"\n1,2,-20,1.3,0.5"}) {
    EXPECT_EQ(read(bytes), expected) << bytes;
  }
}

TEST(CsvTable, FindsTheTableAmongOtherRows) {
  for (const std::string bytes :
       {"Area;1,5;Temp;25\nE;i\n-0,25;15\n0,5;-20", "Steel\n# E (V),i (A/m2)\n-0.25,15\n0.5,-20",
        "E,i\n-0.25,15\nSegment 2:\nE,i\n0.5,-20\nEnd of data", ";;\n;-0,25;15\n;0,5;-20",
        "E\ti\n-0.25\t15\tstart\n\t\tstirred\n0.5\t-20", "E|i\n–0.25|15\n0.5|-20",
        "-0,25 15,0\n0,5 \t-20,0", "\"Steel\nE,i\n-0.25,15\n0.5,-20,\"\"",
        "Ｅ【Ｖ】，ｉ（Ａ／㎡）\n－０．２５，１５\n０．５，－２０"}) {
    EXPECT_EQ(read(bytes), expected) << bytes;
  }
  EXPECT_THAT(read("E (V),i (A/m2)\n1,2\nE (mV),i (A/m2)\n3,4"),
              StartsWith("t:3:1: a second table"));
}

TEST(CsvTable, ReadsGroupsOfThousands) {
  for (const std::string bytes :
       {"0,5;1.250\n2;2.000.000", "0.5\t1,250.0\n2\t2,000,000", "0,5;1 250\n2;2\u202f000\u202f000",
        "0.5,1'250\n2,2'000'000", "0.5,\"1,250\"\n2,2e6"}) {
    EXPECT_EQ(read(bytes), "[0.5 1250][2 2000000]") << bytes;
  }
  for (const std::string number : {"1,25.5", "12 34", "1.250.5", "1,250,00", "0,250.5", "--1"}) {
    EXPECT_THAT(read("1;2\n3;4\n5;" + number), StartsWith("t:3:3: expected a plain")) << number;
  }
}

TEST(CsvTable, NeverGuesses) {
  for (const auto& [header, message] : std::vector<std::pair<std::string, std::string>>{
           {"E (V),I (mA)", "1:7: no column holds a current density\nNot \"I (mA)\": the unit"},
           {"Ewe/V,<I>/mA", "1:7: no column holds a current density"},
           {"E (V/m),i (A/m2)", "1:1: no column holds a voltage"},
           {"E (mv),i (A/m2)", "1:1: no column holds a voltage\nNot \"E (mv)\": it has no unit"},
           {"E (milli V),i (A/m2)", "1:1: no column holds a voltage"},
           {"i (V),E (A/m2)", "1:1: no column holds a voltage\nNot \"i (V)\": its name and"},
           {"E (mV),i", "1:8: \"i\" has no unit"},
           {"x,y", "1:1: no column holds a voltage"},
           {"Steel in brine", "1:1: no column holds a voltage"},
           {"E (V),i (A/m2),E2 (V)", "1:16: both \"E (V)\" and \"E2 (V)\" hold a voltage"},
           {"# potentials in mV.", "1:17: the unit \"mV\" stands above the table"},
           {"Units: mA cm-2\nE,i", "1:8: the unit \"mA\" stands above the table"},
           {"E,log i\nV,A/m2", "1:3: no column holds a current density"}}) {
    EXPECT_THAT(read(header + "\n1,2\n3,4\n"), StartsWith("t:" + message));
  }
  for (const std::string heading : {"log i (A/cm2)", "log(i/A cm-2)", "lg j", "|i| (A/m2)",
                                    "-i / A m-2", "i x 10^3 (A/m2)", "Abs(i) [A/m2]"}) {
    EXPECT_THAT(read("E (V)," + heading + "\n1,2\n"), HasSubstr("not the signed value")) << heading;
  }
}

TEST(CsvTable, PointsAtABadRow) {
  for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "1:1: the file has no row with two numbers"},
           {"E,i\n1,2x\n3,4\n5,6", "2:3: expected a plain number for a current density"},
           {"1,2x\n3,4\n5,6", "1:3: expected a plain number"},
           {"E,i\n1 V,2", "2:1: expected a plain number"},
           {"1,2\n#DIV/0!,4", "2:1: expected a plain number"},
           {"1,2\nNaN,4", "2:1: expected a plain number for a voltage"},
           {"1,2\n3,1e999", "2:3: expected a plain number"},
           {"1,2\n3", "2:1: this row lacks a current density"},
           {"1,2\n,4", "2:1: this row lacks a voltage"},
           {"1,2,3\n4,5,6", "1:5: expected 2 columns, but found 3"},
           {"E,i\n0,5,2", "2:5: expected 2 columns"},
           {"0,5;1\n1.5;2", "2:1: \"1.5\" and \"0,5\" have different decimal marks"},
           {"1\t1,250\n2\t2,500", "1:3: the mark in \"1,250\" may set off"},
           {"1;1.250\n2;2.500", "1:3: the mark in \"1.250\" may set off"}}) {
    EXPECT_THAT(read(bytes), StartsWith("t:" + message));
  }
}

TEST(CsvTable, RefusesFilesPastItsLimits) {
  const std::string rows = "1,2" + std::string(max_csv_rows, '\n');
  EXPECT_EQ(read(rows), "[1 2]");
  EXPECT_THAT(read(rows + "1,2"), StartsWith("t:2000001:1: the file is over the limit"));
  const std::string line = std::string(max_csv_line_bytes, 'a') + "\n";
  EXPECT_THAT(read("a" + line), HasSubstr("the line is over the limit of 1 MiB"));
  EXPECT_THAT(read(line + line + line + line + "1,2"), HasSubstr("over the limit of 4 MiB"));
  EXPECT_THAT(read("1,2\n1,2" + std::string(max_csv_columns, ',') + "3"),
              HasSubstr("over the limit of 500 columns"));
}

TEST(CsvTable, ServesOtherQuantities) {
  const TableColumns magnetic{
      {{{{.metre = -1, .ampere = 1}, "H", "A/m"}, {"h"}, "H (A/m)"},
       {{{.metre = -2, .second = 1, .volt = 1}, "B", "T"}, {"b"}, "B (T)"}}};
  EXPECT_EQ(read("B (mT),H / kA m-1\n500,2", magnetic), "[2000 0.5]");
}

}  // namespace
}  // namespace denkai::client
