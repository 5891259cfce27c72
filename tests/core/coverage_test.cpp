#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/core/support/known_problems.h"

namespace denkai::testing {
namespace {

/// Reported over true error, for outputs whose true error stands clear of rounding.
class Effectivities {
 public:
  void check(const KnownProblem& known, const v1::Result& result, int seed) {
    for (const auto& [name, exact] : known.answers) {
      const v1::OutputValue& value = output(result, name);
      const double truth = deviation(value, exact);
      const double size =
          std::abs(std::ranges::max(exact, {}, [](double x) { return std::abs(x); }));
      // The exact answers are computed in floating point too.
      EXPECT_LE(truth, value.error() + 1e-13 * size) << name << ", seed " << seed << "\n"
                                                     << known.problem.ShortDebugString();
      if (size > 0 && truth > 1e-12 * size) ratios_.push_back(value.error() / truth);
    }
  }

  double quantile(double fraction) {
    std::ranges::sort(ratios_);
    return ratios_.at(static_cast<std::size_t>(fraction * static_cast<double>(ratios_.size() - 1)));
  }

  void print() {
    fmt::print(
        "reported / true error of {} outputs: least {:.3g}, median {:.3g}, 90% below {:.3g}\n",
        ratios_.size(), quantile(0), quantile(0.5), quantile(0.9));
  }

 private:
  std::vector<double> ratios_;
};

std::vector<Family> all_families() {
  std::vector<Family> families = smooth_families();
  std::ranges::copy(singular_families(), std::back_inserter(families));
  return families;
}

/// Solves `count` problems of each family, with settings that `choose` makes.
template <class Choose, class Expect>
Effectivities survey(int first_seed, int count, const Choose& choose, const Expect& expect) {
  const std::vector<Family> families = all_families();
  Effectivities effectivities;
  for (int seed = first_seed; seed < first_seed + count * std::ssize(families); ++seed) {
    const Family& family = families[seed % families.size()];
    SCOPED_TRACE(fmt::format("{}, seed {}", family.name, seed));
    Random random(seed);
    KnownProblem known = family.draw(random);
    choose(random, *known.problem.mutable_solve());
    try {
      const v1::Result result = solve(known.problem).result;
      expect(result);
      effectivities.check(known, result, seed);
    } catch (const std::runtime_error& error) {
      ADD_FAILURE() << error.what() << "\n" << known.problem.ShortDebugString();
    }
  }
  effectivities.print();
  return effectivities;
}

TEST(Coverage, ReportedErrorCoversTrueErrorAndIsTypicallyWithinThirtyTimes) {
  int solved = 0;
  int stopped = 0;
  Effectivities effectivities = survey(
      0, draws(25),
      [](Random& random, v1::SolveSettings& settings) {
        settings.set_tolerance(random.decades(1e-8, 1e-2));
      },
      [&](const v1::Result& result) { ++(result.converged() ? solved : stopped); });
  // None in the usual run. In a long one, rounding stops a rare field in a cusp just short of 1e-8.
  EXPECT_LE(stopped, solved / 1000);
  fmt::print("{} of {} problems met their tolerance\n", solved, solved + stopped);
  EXPECT_LT(effectivities.quantile(0.5), 30);
}

TEST(Coverage, HoldsWhereTheLimitOnUnknownsStopsTheSolve) {
  survey(
      1'000'000, draws(8),
      [](Random& random, v1::SolveSettings& settings) {
        settings.set_tolerance(1e-8);
        settings.set_max_unknowns(static_cast<int>(random.decades(100, 5000)));
      },
      [](const v1::Result& result) {
        EXPECT_EQ(result.converged(), result.stop_reason() == v1::STOP_REASON_TOLERANCE_MET);
      });
}

TEST(Coverage, HoldsOnPrescribedMeshes) {
  survey(
      2'000'000, draws(8),
      [](Random& random, v1::SolveSettings& settings) {
        settings.set_order(1 + random.below(8));
        settings.set_steps(random.below(3));
        settings.set_refinement(static_cast<v1::Refinement>(random.below(3)));
        settings.set_max_unknowns(20'000);
      },
      [](const v1::Result& result) {
        EXPECT_NE(result.stop_reason(), v1::STOP_REASON_TOLERANCE_MET);
      });
}

TEST(Coverage, HoldsAfterAFieldIntensityPassHandsOver) {
  survey(
      4'000'000, draws(4),
      [](Random& random, v1::SolveSettings& settings) {
        settings.set_refinement(v1::REFINEMENT_FIELD_INTENSITY);
        settings.set_smoothing(static_cast<v1::Smoothing>(random.below(3)));
        settings.set_tolerance(random.decades(1e-6, 1e-2));
      },
      [](const v1::Result& result) { EXPECT_TRUE(result.converged()); });
}

TEST(Coverage, HoldsWhenAFixedOrderAdapts) {
  bool linear = false;
  survey(
      3'000'000, draws(5),
      [&](Random& random, v1::SolveSettings& settings) {
        settings.set_order(1 + random.below(6));
        linear = settings.order() == 1;
        settings.set_tolerance(random.decades(std::pow(0.1, settings.order()), 0.1));
        settings.set_max_unknowns(10'000);
      },
      [&](const v1::Result& result) {
        // No linear element has the field across a cusp, however small it is.
        EXPECT_TRUE(linear || result.stop_reason() != v1::STOP_REASON_PRECISION_LIMIT);
      });
}

}  // namespace
}  // namespace denkai::testing
