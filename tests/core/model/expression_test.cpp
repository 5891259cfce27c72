#include "core/model/expression.h"

#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <random>

#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::model {
namespace {

using testing::HasSubstr;

Expression of_xy(std::string_view text) {
  const std::array<std::string, 2> variables{"x", "y"};
  return {text, {{"width", 3}, {"x", 99}, {"line.Z0", 50}}, variables};
}

double value(std::string_view text, double x = 0, double y = 0) {
  return of_xy(text).evaluate(std::array{x, y});
}

Interval range(std::string_view text, Interval x, Interval y = {}) {
  return of_xy(text).enclose(std::array{x, y});
}

/// "OFFSET: message".
std::string refusal(std::string_view text) {
  try {
    of_xy(text);
  } catch (const ExpressionError& error) {
    return std::to_string(error.offset()) + ": " + error.what();
  }
  return "accepted";
}

TEST(Expression, FollowsMathematicalPrecedence) {
  EXPECT_EQ(value("1 + 2*3"), 7);
  EXPECT_EQ(value("-2^2"), -4);
  EXPECT_EQ(value("2^3^2"), 512);
  EXPECT_EQ(value("2**-1*4"), 2);
  EXPECT_EQ(value("8/4/2"), 1);
  EXPECT_EQ(value("8 - 4 - 2"), 2);
  EXPECT_EQ(value("-x^2 - -(y + 1)*.5e1", 3, 1), 1);
}

TEST(Expression, ResolvesVariablesThenConstants) {
  EXPECT_EQ(value("x*width + line.Z0", 2), 56);
  EXPECT_EQ(value("pi"), pi);
  EXPECT_NEAR(value("1/sqrt(eps0*mu0)"), 299792458, 1);
  EXPECT_TRUE(of_xy("1 + y").uses(1));
  EXPECT_FALSE(of_xy("1 + y").uses(0));
}

TEST(Expression, KnowsItsFunctions) {
  for (const char* identity :
       {"ln(exp(x))", "log10(10^x)", "sqrt(x*x)", "abs(-x)", "asin(sin(x))", "acos(cos(x))",
        "atan(tan(x))", "asinh(sinh(x))", "acosh(cosh(x))", "atanh(tanh(x))", "min(3, x, 2)",
        "max(x, 0, -1)", "atan2(sin(x), cos(x))", "hypot(3*x, 4*x)/5", "x + floor(x)", "x*ceil(x)",
        "-x*sign(-x)"}) {
    EXPECT_NEAR(value(identity, 0.7), 0.7, 1e-15) << identity;
  }
  EXPECT_NEAR(value("sin(pi/6)"), 0.5, 1e-15);
  EXPECT_NEAR(value("cosh(1) + sinh(1)"), std::exp(1), 1e-15);
}

TEST(Expression, KeepsUndefinedValuesUndefined) {
  for (const char* text : {"min(1, sqrt(x))", "max(1, ln(x))", "sqrt(x)^0", "sign(sqrt(x))"}) {
    EXPECT_TRUE(std::isnan(value(text, -1))) << text;
  }
}

TEST(Expression, SaysWhereAndWhatIsWrong) {
  EXPECT_EQ(refusal("2*widht"), "2: unknown name \"widht\". Did you mean \"width\"?");
  EXPECT_EQ(refusal("sqr(2)"), "0: unknown function \"sqr\". Did you mean \"sqrt\"?");
  EXPECT_THAT(refusal("1 + log(2)"), HasSubstr("4: \"log\" is ambiguous"));
  EXPECT_THAT(refusal("2*(1 + 2"), HasSubstr("2: this \"(\" is never closed"));
  EXPECT_THAT(refusal("2)"), HasSubstr("closes nothing"));
  EXPECT_THAT(refusal("2x"), HasSubstr("1: expected an operator"));
  EXPECT_THAT(refusal("1,5"), HasSubstr("with a point"));
  EXPECT_THAT(refusal("1 +"), HasSubstr("a value is due"));
  EXPECT_THAT(refusal("1 + $"), HasSubstr("4: expected a number or a name"));
  EXPECT_THAT(refusal(" "), HasSubstr("empty"));
  EXPECT_THAT(refusal("1e999"), HasSubstr("out of range"));
  EXPECT_THAT(refusal("nan"), HasSubstr("unknown name"));
  EXPECT_THAT(refusal("sin"), HasSubstr("is a function"));
  EXPECT_THAT(refusal("sin(1, 2)"), HasSubstr("takes 1 argument"));
  EXPECT_THAT(refusal("min(1)"), HasSubstr("takes 2 or more arguments"));
}

TEST(Expression, LimitsLengthAndNesting) {
  const auto nested = [](int depth) {
    std::string text;
    for (int i = 0; i < depth; ++i) text += "max(x, x + y*";
    return text + "1" + std::string(depth, ')');
  };
  EXPECT_EQ(value(nested(Expression::max_nesting), 1, 1), Expression::max_nesting + 1);
  EXPECT_THAT(refusal(nested(Expression::max_nesting + 1)), HasSubstr("nests"));
  EXPECT_THAT(refusal(std::string(1000, '-') + "1"), HasSubstr("nests"));
  EXPECT_THAT(refusal(std::string(Expression::max_length + 1, '1')), HasSubstr("limit"));
}

TEST(Expression, EnclosesEverySampledValue) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> end(-4, 4);
  std::uniform_real_distribution<double> fraction(0, 1);
  for (const char* text :
       {"x - y",       "x*y",         "x/y",       "x^2",       "x^3",
        "x^-2",        "x^y",         "sqrt(x)",   "ln(x)",     "sin(x*y)",
        "cos(x)",      "tan(x)",      "acos(x/4)", "cosh(x)",   "abs(x)",
        "atan2(y, x)", "hypot(x, y)", "min(x, y)", "max(x, y)", "floor(x)*sign(y)",
        "-exp(x)"}) {
    int bounded = 0;
    for (int trial = 0; trial < 200; ++trial) {
      const auto [x0, x1] = std::minmax({end(random), end(random)});
      const auto [y0, y1] = std::minmax({end(random), end(random)});
      const Interval enclosure = range(text, {x0, x1}, {y0, y1});
      if (std::isinf(enclosure.low) && std::isinf(enclosure.high)) continue;
      ++bounded;
      for (int sample = 0; sample < 20; ++sample) {
        const double v =
            value(text, std::lerp(x0, x1, fraction(random)), std::lerp(y0, y1, fraction(random)));
        ASSERT_TRUE(enclosure.low <= v && v <= enclosure.high) << text << " = " << v;
      }
    }
    EXPECT_GT(bounded, 20) << text;
  }
}

TEST(Expression, EnclosuresAreTightOrOpenlyUnbounded) {
  const Interval distance = range("sqrt(x*x + y^2)", {-3, 1}, {-1, 4});
  EXPECT_EQ(distance.low, 0);
  EXPECT_EQ(distance.high, 5);
  for (const char* text : {"1/x", "sqrt(x)", "tan(2*x)", "x^0.5", "atan(1/x)", "x + 1/0"}) {
    const Interval enclosure = range(text, {-1, 1});
    EXPECT_TRUE(enclosure.low == -INFINITY && enclosure.high == INFINITY) << text;
  }
}

TEST(Expression, BranchChangesAtKinksOnly) {
  const Expression kinked = of_xy("abs(x - 1) + min(x, 2) + floor(x/3)");
  const auto branch = [&](double x) { return kinked.branch(std::array{x, 0.0}); };
  EXPECT_EQ(branch(0.1), branch(0.9));
  EXPECT_EQ(branch(1.1), branch(1.9));
  EXPECT_NE(branch(0.9), branch(1.1));
  EXPECT_NE(branch(1.9), branch(2.1));
  EXPECT_NE(branch(0.9), branch(2.1));
  EXPECT_NE(branch(2.9), branch(3.1));
}

TEST(Spelling, SuggestsOnlyNearWords) {
  const std::vector<std::string> known{"ptfe", "permittivity", "permeability", "w"};
  EXPECT_EQ(did_you_mean("ptef", known), " Did you mean \"ptfe\"?");
  EXPECT_EQ(did_you_mean("permitivity", known), " Did you mean \"permittivity\"?");
  EXPECT_EQ(did_you_mean("W", known), " Did you mean \"w\"?");
  EXPECT_EQ(did_you_mean("h", known), "");
  EXPECT_EQ(did_you_mean("copper", known), "");
}

TEST(Spelling, QuotesAreShortValidAndInert) {
  EXPECT_EQ(in_quotes("電界"), "\"電界\"");
  EXPECT_EQ(in_quotes("a\x1b[0m\n\xff\xed\xa0\x80"), R"("a\x1b[0m\x0a\xff\xed\xa0\x80")");
  const std::string start(59, 'a');
  EXPECT_EQ(in_quotes(start + "電界"), "\"" + start + "電...\"");
}

}  // namespace
}  // namespace denkai::model
