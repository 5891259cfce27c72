#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "client/read/job_file.h"
#include "tests/end_to_end/support/scratch_directory.h"

namespace denkai::client {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

JobFile load(const std::string& section, const std::string& bytes) {
  const test::ScratchDirectory folder;
  folder.write("t.txt", bytes);
  return JobFile::load(folder.write("job.yaml", "physics: current\ngeometry: []\n" + section));
}

std::string with_table(const std::string& keys) {
  return "polarizations: {p: {table: {file: t.txt, " + keys + "}}}\n";
}

/// The points in SI and then the notes, or the refusal.
std::string outcome(const std::string& section, const std::string& bytes) {
  std::string text;
  try {
    const v1::Problem problem = load(section, bytes).problem();
    for (const v1::Material& material : problem.materials()) {
      for (const auto& point : material.bh())
        text += fmt::format("[{:g} {:g}]", point.h(), point.b());
    }
    for (const v1::Polarization& curve : problem.polarizations()) {
      for (const auto& point : curve.table().points()) {
        text += fmt::format("[{:g} {:g}]", point.potential(), point.current_density());
      }
    }
    for (const std::string& note : problem.notes()) text += " " + note;
  } catch (const Mistake& mistake) {
    return mistake.what();
  }
  return text;
}

std::string table(const std::string& keys, const std::string& bytes) {
  return outcome(with_table(keys), bytes);
}

std::string bh(const std::string& keys, const std::string& bytes) {
  return outcome("materials: {m: {bh: {file: t.txt, " + keys + "}}}", bytes);
}

/// For -2 mA and 3 mA on 2 cm2.
const std::string expected = "[-0.5 -10][0.25 15]";

TEST(TableFiles, TheJobNamesColumnsUnitsAndArea) {
  const std::string file = "n;Spannung;Strom;U2 (V)\n1;-500;-2;7\n2;250;3;7\n";
  for (const std::string columns :
       {"potential: 2, current: 3", "potential: spannung, current: Strom"}) {
    EXPECT_EQ(
        table("columns: {" + columns + "}, units: {potential: mV, current: mA}, area: 2 cm2", file),
        expected);
  }
  EXPECT_EQ(table("columns: {potential: U2}", "U1 (V),U2 (mV),i (A/m2)\n0,-500,-10\n0,250,15"),
            expected);
  EXPECT_EQ(table("columns: {potential: 3, current: 1}, area: 2 cm2, "
                  "units: {potential: V, current: mA}",
                  "Run one\n-2,0,-0.5\n3,0,0.25"),
            expected);
  EXPECT_EQ(table("offset: 250 mV, positive: cathodic", "-0.75,10\n0,-15"), expected);
  EXPECT_EQ(table("decimal: comma", "0;1,250\n1;2.500"), "[0 1.25][1 2500]");
}

TEST(TableFiles, TheAreaMayBeSwept) {
  const JobFile job = load("parameters: {d: 1}\nsweep: {d: [1, 2]}\n" + with_table("area: d^2 cm2"),
                           "E,I\n0,0\n1,1\n");
  EXPECT_TRUE(job.sweep().at(0).is_used);
  EXPECT_DOUBLE_EQ(
      job.problem_at(std::vector{2.0}).polarizations(0).table().points(1).current_density(), 2500);
}

TEST(TableFiles, ReadsWhatPotentiostatsExport) {
  const std::string gamry =
      "EXPLAIN\r\nTAG\tPOTENTIODYNAMIC\r\nVINIT\tPOTEN\t-5.0E-001\tF\tInitial E (V)\r\n"
      "CONDIT\tTWOPARAM\tF\t1.5E+001\t0.0E+000\tConditioning\tTime(s)\tE(V)\r\n"
      "OCVCURVE\tTABLE\t1\r\n\tPt\tT\tVf\tVm\tAch\tOver\r\n\t#\ts\tV vs. Ref.\tV\tV\tbits\r\n"
      "\t0\t0.25\t-1.0E-001\t-1.0E-001\t1E-3\t...\r\nEOC\tQUANT\t-0.1\tOpen Circuit (V)\r\n"
      "CURVE\tTABLE\r\n\tPt\tT\tVf\tIm\tVu\tSig\tIERange\tOver\r\n"
      "\t#\ts\tV vs. Ref.\tA\tV\tV\t#\tbits\r\n\t0\t1\t-5.0E-001\t-2.0E-003\t0\t-0.4\t9\t...\r\n"
      "\t1\t2\t2.5E-001\t3.0E-003\t0\t0.2\t9\t...\r\nEXPERIMENTABORTED\tTOGGLE\tT\tAborted\r\n";
  EXPECT_THAT(table("area: 2 cm2", gamry),
              AllOf(StartsWith(expected), HasSubstr("\"Vf / V vs. Ref.\" was taken"),
                    HasSubstr("table at line 13"), HasSubstr("skipped: 1, from line 15")));
  EXPECT_THAT(table("", gamry), HasSubstr("area: 1 cm2"));

  const std::string biologic =
      "EC-Lab ASCII FILE\nNb header lines : 6\n\nElectrode surface area : 0,001 cm\xb2\n"
      "Ei (V)              -0,500\nmode\ttime/s\tcontrol/V\tEwe/V\t<I>/mA\t(Q-Qo)/C\t\n"
      "2\t0,0\t-4,9E-001\t-5,0E-001\t-2,0E+000\t0\n2\t1,0\t2,4E-001\t2,5E-001\t3,0E+000\t0\n";
  EXPECT_THAT(table("area: 2 cm2", biologic), StartsWith(expected + " t.txt: of 2 columns"));

  const std::string chi =
      "May 4, 2021   10:15:02\nLinear Sweep Voltammetry\n\nInit E (V) = -0.5\nSensitivity (A/V) = "
      "1e-3\n\nPotential/V, Current/A\n\n-0.500, 2.000e-3\n0.250, -3.000e-3\n";
  EXPECT_THAT(table("area: 2 cm2", chi), HasSubstr("{file: \"t.txt\", positive: cathodic}"));
  EXPECT_EQ(table("area: 2 cm2, positive: cathodic", chi), expected);

  EXPECT_EQ(table("",
                  "CORRW ASCII\n  Data Points: 2\nE(Volts)\tI(A/cm2)\tT(Seconds)\nEnd Comments\n"
                  "-0.5\t-1e-3\t0\n0.25\t1.5e-3\t1\n")
                .substr(0, expected.size()),
            expected);
}

TEST(TableFiles, ARefusalSaysWhatToWrite) {
  const std::string amperes = "E (V),I (mA)\n0,0\n1,1\n";
  EXPECT_THAT(table("", amperes), HasSubstr("table: {file: \"t.txt\", area: 1 cm2}"));
  EXPECT_THAT(table("columns: {current: 2}", amperes), HasSubstr("area: 1 cm2"));
  EXPECT_THAT(table("units: {current: mA}", amperes), HasSubstr("area: 1 cm2"));
  EXPECT_THAT(table("area: 0", amperes), HasSubstr("a positive area"));
  EXPECT_THAT(outcome("unit: mm\n" + with_table("area: 100"), amperes), HasSubstr("with its unit"));
  EXPECT_THAT(table("area: 1 cm2", "E (V),i (mA/cm2)\n0,0\n1,1"), HasSubstr("take \"area\" out"));
  EXPECT_THAT(table("columns: {current: Strom}", amperes), HasSubstr("1 \"E (V)\", 2 \"I (mA)\""));
  EXPECT_THAT(table("columns: {current: 0}", amperes), HasSubstr("from 1 up"));
  EXPECT_THAT(table("columns: {potential: 1, current: 3}", "0,0,0\n1,1,1"), HasSubstr("units: {"));
  EXPECT_THAT(table("columns: {potential: 1, current: 1}", "0,0\n1,1"), HasSubstr("both column 1"));
  EXPECT_THAT(table("", "U1 (V),U2 (V),i (A/m2)\n0,0,0"), HasSubstr("columns: {potential: 1}"));
  EXPECT_THAT(table("columns: {current: 2}, units: {current: A/m2}", "E (V),log i\n0,0\n1,1"),
              HasSubstr("logarithm"));
  EXPECT_THAT(table("points: [[0, 0]]", amperes), HasSubstr("unknown key \"points\""));
}

TEST(TableFiles, ADoubtfulReadingGetsANote) {
  EXPECT_THAT(table("units: {potential: mV}", "E (V),i (A/m2)\n-500,-10\n250,15"),
              StartsWith(expected + " t.txt: the heading \"E (V)\" disagrees"));
  EXPECT_THAT(table("", "E (MV),I (A/M2)\n-500,-10\n250,15"),
              StartsWith(expected + " t.txt: the unit in \"E (MV)\" was taken as mV"));
  EXPECT_THAT(bh("", "# H (A/m),J (T)\n100,1"), HasSubstr("not understood as a header"));
  EXPECT_THAT(bh("", "# Induktion,H (A/m)\n1,50"), StartsWith("no column holds a flux density"));
  EXPECT_THAT(table("", "-500,-10\n250,15"), HasSubstr("goes past 50"));
  EXPECT_THAT(table("", "-1,10\n0,0.01\n1,15"), HasSubstr("If these are magnitudes"));
  EXPECT_THAT(bh("", "0.5,\"1,250\"\n1,\"2,500\""), HasSubstr("set off thousands"));
}

TEST(TableFiles, ReadsBhCurves) {
  EXPECT_EQ(bh("columns: {h: 2, b: 1}, units: {h: Oe, b: G}", "5000,1\n15000,10"),
            "[79.5775 0.5][795.775 1.5]");
  EXPECT_EQ(bh("columns: {j: J}", "H (kA/m),J (T)\n100,2"), "[100000 2.12566]");
  EXPECT_EQ(bh("", "磁束密度;磁界\n1;100\n1;100\n1,5;900"), "[100 1][900 1.5]");
  EXPECT_THAT(bh("", "0\t0\n1\t200\n2\t30000"),
              StartsWith("[0 0][200 1][30000 2] t.txt: with no header"));
  EXPECT_EQ(bh("", "1,1000\n3,1500"), "[1 1000][3 1500]");
}

TEST(TableFiles, OnlyARaggedTableIsSmoothed) {
  std::string clean;
  std::string noisy;
  for (int k = 0; k < 1000; ++k) {
    clean += fmt::format("{},{}\n", k / 1e3, std::sinh(k / 100.0));
    noisy += fmt::format("{},{}\n", k / 1e3, k + (k % 2 == 0 ? 3 : -3));
  }
  const v1::Problem kept = load(with_table(""), clean).problem();
  EXPECT_EQ(kept.notes_size(), 0);
  EXPECT_EQ(kept.polarizations(0).table().measured_size(), 0);
  ASSERT_EQ(kept.polarizations(0).table().points_size(), 1000);
  EXPECT_EQ(kept.polarizations(0).table().points(777).current_density(), std::sinh(7.77));

  const v1::Problem fitted = load(with_table("area: 2 m2"), noisy).problem();
  EXPECT_THAT(fitted.notes(0),
              StartsWith("t.txt: a scan of 1000 rows was smoothed into a curve of 2"));
  EXPECT_NEAR(fitted.polarizations(0).table().points(1).current_density(), 499.5, 0.5);
  EXPECT_EQ(fitted.polarizations(0).table().measured(0).current_density(), 1.5);
  EXPECT_EQ(
      load(with_table("smooth: false"), noisy).problem().polarizations(0).table().points_size(),
      1000);
  EXPECT_THAT(table("smooth: true", clean), HasSubstr("was smoothed"));
  EXPECT_EQ(table("sweep: 2", noisy), "the scan has only 1 sweep");
}

}  // namespace
}  // namespace denkai::client
