// The API's contract, as a caller with nothing but the .proto files meets it.

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <future>
#include <limits>
#include <map>
#include <set>

#include "core/solve.h"
#include "tests/end_to_end/daemon/coax.h"
#include "tests/end_to_end/daemon/raw_client.h"
#include "tests/end_to_end/support/daemon.h"

namespace denkai::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;
using testing::StartsWith;

/// "CODE: message", or "OK".
std::string status_of(const std::function<void()>& call) {
  try {
    call();
    return "OK";
  } catch (const CallFailed& failure) {
    return failure.what();
  }
}

class DaemonApi : public testing::Test {
 protected:
  /// Submits the coax with a change that should get it refused, and returns "REASON at path".
  std::string fault_of(const std::function<void(v1::SubmitJobRequest&, v1::Problem&)>& change) {
    v1::SubmitJobRequest request;
    change(request, *request.mutable_problem() = coax());
    try {
      client_.submit(request);
      return "accepted";
    } catch (const CallFailed& failure) {
      EXPECT_THAT(failure.what(), StartsWith("INVALID_ARGUMENT"));
      EXPECT_FALSE(failure.fault.message().empty());
      return failure.fault.reason() + " at " + failure.fault.path();
    }
  }

  Daemon daemon_;
  RawClient client_{daemon_.address()};
};

TEST_F(DaemonApi, SolvesAJobAndStreamsItsResult) {
  const v1::Job job = client_.run(coax("tolerance: 1e-6"));
  ASSERT_EQ(job.state(), v1::JOB_STATE_SUCCEEDED) << job.error().message();
  EXPECT_EQ(client_.get(job.id()).DebugString(), job.DebugString());

  const std::string bytes = client_.read_result(job.id());
  EXPECT_EQ(bytes.size(), job.result_size());
  v1::Result result;
  ASSERT_TRUE(result.ParseFromString(bytes));
  EXPECT_TRUE(result.converged());
  EXPECT_NEAR(result.outputs(0).scalar(), coax_capacitance, 1e-6 * coax_capacitance);

  EXPECT_EQ(client_.read_result(job.id(), 7), bytes.substr(7));
  EXPECT_EQ(client_.read_result(job.id(), bytes.size()), "");
  EXPECT_THAT(status_of([&] { client_.read_result(job.id(), -1); }), StartsWith("OUT_OF_RANGE"));
}

TEST_F(DaemonApi, AFieldOfOver50MegabytesArrivesIntact) {
  const v1::Problem problem = coax("order: 4 size: 0.01 steps: 0");
  const std::string id = client_.submit(problem).id();
  const std::string expected = solve(problem).field().SerializeAsString();
  ASSERT_GT(expected.size(), 50'000'000);

  EXPECT_EQ(client_.await_end(id).field_size(), expected.size());
  EXPECT_TRUE(client_.read_field(id) == expected);
  const std::size_t mid_chunk = 40'000'001;
  EXPECT_TRUE(client_.read_field(id, mid_chunk) == expected.substr(mid_chunk));
}

TEST_F(DaemonApi, ReturnsTheProblemAsSubmitted) {
  const v1::Problem problem = endless_coax();
  EXPECT_EQ(client_.read_problem(client_.submit(problem).id()), problem.SerializeAsString());
  EXPECT_THAT(status_of([&] { client_.read_problem("none"); }), StartsWith("NOT_FOUND"));
}

class DaemonContours : public DaemonApi {
 protected:
  DaemonContours() {
    v1::Problem problem = stepped_coax();
    problem.mutable_plot()->set_level_count(3);
    request_.set_job_id(client_.run(problem, v1::KEEP_FIELDS_ALL).id());
  }

  v1::Contours trace() {
    v1::Contours contours;
    EXPECT_TRUE(contours.ParseFromString(client_.trace_contours(request_)));
    return contours;
  }

  std::string status() {
    return status_of([&] { trace(); });
  }

  v1::TraceContoursRequest request_;
};

TEST_F(DaemonContours, FollowThePlotAndTheStepThatAreAskedFor) {
  EXPECT_EQ(trace().lines_size(), 3);

  // Half way in potential is the geometric mean of the radii.
  request_.mutable_plot()->add_levels(0.5);
  request_.mutable_plot()->set_spacing(1e-5);
  const auto radial_error = [&] {
    const v1::Contours contours = trace();
    EXPECT_GT(contours.ByteSizeLong(), 4 << 20);
    EXPECT_TRUE(contours.lines().at(0).closed());
    const auto& points = contours.lines().at(0).points();
    double worst = 0;
    for (int i = 0; i < points.size(); i += 2) {
      worst = std::max(worst, std::abs(std::hypot(points[i], points[i + 1]) - std::sqrt(0.5)));
    }
    return worst;
  };
  const double at_the_end = radial_error();
  EXPECT_LT(at_the_end, 1e-4);
  request_.set_event(3);  // the first step, whose elements are four times as large
  EXPECT_GT(radial_error(), 10 * at_the_end);
}

TEST_F(DaemonContours, AreRefusedPastTheLimitsOrWithoutAField) {
  request_.mutable_plot()->set_spacing(1e-20);
  EXPECT_THAT(status(), StartsWith("INVALID_ARGUMENT: plot.spacing: the contours would have more"));
  request_.mutable_plot()->set_level_count(1001);
  EXPECT_THAT(status(), StartsWith("INVALID_ARGUMENT: plot.level_count"));
  request_.mutable_plot()->set_level_count(1);
  request_.mutable_plot()->add_levels(0.5);
  EXPECT_THAT(status(), HasSubstr("but not both"));
  request_.clear_plot();
  request_.set_event(1);
  EXPECT_THAT(status(), StartsWith("FAILED_PRECONDITION"));
  request_.set_event(100);
  EXPECT_THAT(status(), StartsWith("OUT_OF_RANGE"));
  request_.clear_event();
  EXPECT_EQ(status(), "OK");
  request_.set_job_id(client_.run(coax(), v1::KEEP_FIELDS_NONE).id());
  EXPECT_THAT(status(), StartsWith("FAILED_PRECONDITION"));
  request_.set_job_id("none");
  EXPECT_THAT(status(), StartsWith("NOT_FOUND"));
}

TEST_F(DaemonContours, AreRefusedForAVolume) {
  v1::Problem cube;
  ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(
      R"(physics: PHYSICS_ELECTROSTATIC space: SPACE_3D solve { method: METHOD_GRID cells: 4 }
         geometry { name: "cube" box { from {} to { x: 1 y: 1 z: 1 } } }
         conditions { name: "cube" potential { expression { text: "z" } } }
         outputs { name: "V" potential { x: 0.5 y: 0.5 z: 0.5 } })",
      &cube));
  request_.set_job_id(client_.run(cube, v1::KEEP_FIELDS_ALL).id());
  EXPECT_THAT(status(), StartsWith("INVALID_ARGUMENT: space: contour lines are traced only in 2D"));
}

TEST_F(DaemonContours, AStuckTraceHoldsUpNoJobAndItsCrashCostsOneCall) {
  ASSERT_EQ(status(), "OK");
  const pid_t tracer = daemon_.worker("tracing");
  ASSERT_EQ(kill(tracer, SIGSTOP), 0);
  std::vector<std::future<std::string>> calls(17);
  for (auto& call : calls) call = std::async(std::launch::async, [&] { return status(); });
  wait_until("the call past the limit is refused", [&] {
    return std::ranges::any_of(calls, [](const auto& call) {
      return call.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
  });
  EXPECT_EQ(client_.run(coax()).state(), v1::JOB_STATE_SUCCEEDED);

  ASSERT_EQ(kill(tracer, SIGKILL), 0);
  std::map<std::string, int> ends;
  for (auto& call : calls) {
    const std::string end = call.get();
    ++ends[end.substr(0, end.find(':'))];
  }
  EXPECT_THAT(ends,
              ElementsAre(Pair("INTERNAL", 1), Pair("OK", 15), Pair("RESOURCE_EXHAUSTED", 1)));
}

TEST_F(DaemonApi, ARequestIdMakesOneJobUntilThatIsDeleted) {
  v1::SubmitJobRequest request;
  *request.mutable_problem() = coax();
  request.set_request_id("once");
  std::vector<std::future<v1::Job>> calls(8);
  for (auto& call : calls) call = std::async([&] { return client_.submit(request); });
  std::set<std::string> ids;
  for (auto& call : calls) ids.insert(call.get().id());
  ASSERT_EQ(ids.size(), 1);

  const std::string id = client_.await_end(*ids.begin()).id();
  EXPECT_EQ(client_.submit(request).state(), v1::JOB_STATE_SUCCEEDED);
  request.mutable_problem()->set_depth(2);
  EXPECT_THAT(status_of([&] { client_.submit(request); }), StartsWith("ALREADY_EXISTS"));
  client_.remove(id);
  EXPECT_NE(client_.submit(request).id(), id);
  EXPECT_NE(client_.submit(coax()).id(), client_.submit(coax()).id());
}

TEST_F(DaemonApi, PagesSkipAndRepeatNothingWhileJobsComeAndGo) {
  std::vector<std::string> ids(5);
  for (std::string& id : ids) id = client_.run(coax()).id();

  std::vector<std::string> listed;
  const auto page = [&](const std::string& token) {
    const v1::ListJobsResponse response = client_.list(2, token);
    for (const v1::Job& job : response.jobs()) listed.push_back(job.id());
    return response.next_page_token();
  };
  const std::string second = page("");
  client_.submit(coax());
  client_.remove(ids[4]);
  client_.remove(ids[2]);
  EXPECT_EQ(page(second), "");
  EXPECT_THAT(listed, ElementsAre(ids[4], ids[3], ids[1], ids[0]));
  EXPECT_THAT(status_of([&] { page("3"); }), StartsWith("INVALID_ARGUMENT: page_token"));
}

TEST_F(DaemonApi, AWatchResumesAfterAnyEvent) {
  const std::string id = client_.submit(stepped_coax()).id();
  const std::vector<v1::JobEvent> all = client_.events(id);
  ASSERT_EQ(all.size(), 6);
  EXPECT_EQ(all[0].job().state(), v1::JOB_STATE_QUEUED);
  EXPECT_EQ(all[1].job().state(), v1::JOB_STATE_RUNNING);
  EXPECT_EQ(all[4].step().index(), 2);
  EXPECT_EQ(all[5].job().state(), v1::JOB_STATE_SUCCEEDED);

  for (std::size_t seen = 0; seen <= all.size(); ++seen) {
    const std::vector<v1::JobEvent> rest = client_.events(id, seen);
    ASSERT_EQ(rest.size(), all.size() - seen);
    for (std::size_t i = 0; i < rest.size(); ++i) {
      EXPECT_EQ(rest[i].number(), seen + i + 1);
      EXPECT_EQ(rest[i].DebugString(), all[seen + i].DebugString());
    }
  }
  EXPECT_THAT(status_of([&] { client_.events(id, 7); }), StartsWith("OUT_OF_RANGE"));
}

TEST_F(DaemonApi, AStalledWatcherHoldsUpNothingAndStillGetsEachStepsField) {
  const v1::Problem problem = coax("order: 4 size: 0.08 refinement: REFINEMENT_UNIFORM steps: 2");
  std::map<int, std::string> expected;
  std::ignore = solve(problem, {}, [&](const v1::Step& step, const FieldSource& field) {
    expected[step.index()] = field().SerializeAsString();
  });
  ASSERT_GT(expected[2].size(), 10'000'000) << "it should overflow every buffer on the way";

  const pid_t worker = daemon_.freeze_worker();
  v1::WatchJobRequest request;
  request.set_job_id(client_.submit(problem, v1::KEEP_FIELDS_ALL).id());
  request.set_include_fields(true);
  std::map<int, std::string> received;
  std::string* field = nullptr;
  RawClient(daemon_.address()).watch(request, [&](const v1::WatchJobResponse& response) {
    if (response.event().number() == 1) {
      kill(worker, SIGCONT);
      EXPECT_EQ(client_.await_end(request.job_id()).state(), v1::JOB_STATE_SUCCEEDED);
    }
    if (response.event().has_step()) field = &received[response.event().step().index()];
    if (response.has_field_chunk()) *field += response.field_chunk().data();
  });
  EXPECT_TRUE(received == expected);
}

TEST_F(DaemonApi, CallsThatAJobsStateRulesOutSayWhy) {
  const auto wrong_state = StartsWith("FAILED_PRECONDITION");
  const std::string done = client_.run(coax(), v1::KEEP_FIELDS_NONE).id();
  EXPECT_THAT(status_of([&] { client_.cancel(done); }), wrong_state);
  EXPECT_THAT(status_of([&] { client_.read_field(done); }), wrong_state);
  v1::WatchJobRequest with_fields;
  with_fields.set_job_id(done);
  with_fields.set_include_fields(true);
  EXPECT_THAT(status_of([&] { client_.watch(with_fields, [](const auto&) {}); }), wrong_state);

  daemon_.freeze_worker();
  const std::string unfinished = client_.submit(coax()).id();
  EXPECT_THAT(status_of([&] { client_.remove(unfinished); }), wrong_state);
  EXPECT_THAT(status_of([&] { client_.read_result(unfinished); }), wrong_state);

  client_.remove(done);
  EXPECT_THAT(status_of([&] { client_.get(done); }), StartsWith("NOT_FOUND"));
  EXPECT_THAT(status_of([&] { client_.events(done); }), StartsWith("NOT_FOUND"));
  EXPECT_THAT(status_of([&] { client_.get(std::string(100'000, 'x')); }), StartsWith("NOT_FOUND"));
  EXPECT_THAT(status_of([&] { client_.get(""); }), StartsWith("INVALID_ARGUMENT: job_id"));
}

TEST_F(DaemonApi, BadProblemsAreRefusedAtTheirPathAndNothingIsQueued) {
  using Limits = std::numeric_limits<double>;
  const pid_t checker = daemon_.worker("checking");
  for (const double radius : {Limits::quiet_NaN(), Limits::infinity(), -1.0}) {
    EXPECT_EQ(fault_of([&](auto&, v1::Problem& problem) {
                problem.mutable_geometry(1)->mutable_circle()->set_radius(radius);
              }),
              "INVALID_VALUE at geometry[1].circle.radius");
  }
  EXPECT_EQ(fault_of([](v1::SubmitJobRequest& request, auto&) { request.Clear(); }),
            "MISSING_FIELD at ");
  EXPECT_EQ(fault_of([](auto&, v1::Problem& problem) { problem.clear_physics(); }),
            "MISSING_FIELD at physics");
  EXPECT_THAT(fault_of([](auto&, v1::Problem& problem) {
                v1::Repeat& repeat = *problem.mutable_geometry(1)->mutable_repeat();
                repeat.set_count(4'000'000'000);
                repeat.mutable_move()->set_x(1);
              }),
              StartsWith("LIMIT_EXCEEDED at geometry[1]"));
  EXPECT_EQ(fault_of([](auto&, v1::Problem& problem) { problem.mutable_solve()->set_size(1e-9); }),
            "LIMIT_EXCEEDED at solve.size");
  EXPECT_EQ(fault_of([](v1::SubmitJobRequest& request, auto&) {
              request.set_request_id(std::string(129, 'x'));
            }),
            "LIMIT_EXCEEDED at request_id");

  v1::Problem huge = coax();
  huge.set_title(std::string(9 << 20, 'x'));
  EXPECT_THAT(status_of([&] { client_.submit(huge); }), StartsWith("RESOURCE_EXHAUSTED"));

  EXPECT_EQ(client_.list().jobs_size(), 0);
  EXPECT_EQ(client_.run(coax()).state(), v1::JOB_STATE_SUCCEEDED);
  EXPECT_TRUE(is_alive(checker));
}

TEST_F(DaemonApi, WhatOnlyANewerServerKnowsIsRefused) {
  EXPECT_EQ(fault_of([](auto&, v1::Problem& problem) {
              v1::Shape* shape = problem.mutable_geometry(1);
              v1::Shape::GetReflection()->MutableUnknownFields(shape)->AddVarint(999, 1);
            }),
            "UNKNOWN_NAME at geometry[1]");
  EXPECT_EQ(fault_of([](auto&, v1::Problem& problem) {
              problem.mutable_solve()->set_method(static_cast<v1::Method>(999));
            }),
            "INVALID_VALUE at solve.method");
  EXPECT_EQ(fault_of([](v1::SubmitJobRequest& request, auto&) {
              request.mutable_options()->set_keep_fields(static_cast<v1::KeepFields>(999));
            }),
            "INVALID_VALUE at options.keep_fields");
}

}  // namespace
}  // namespace denkai::test
