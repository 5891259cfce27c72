#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/constants.h"
#include "server/common/job_record.h"
#include "server/common/text.h"
#include "server/queue/job_queue.h"
#include "tests/end_to_end/support/scratch_directory.h"

namespace denkai::server {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Property;
using testing::Throws;
using testing::ThrowsMessage;

auto is_refused(Refusal::Kind kind) { return Throws<Refusal>(Property(&Refusal::kind, kind)); }

v1::Problem titled(const std::string& title) {
  v1::Problem problem;
  problem.set_title(title);
  return problem;
}

class Queue : public testing::Test {
 protected:
  JobQueue& open(std::int64_t max_queued = 100) {
    return queue_.emplace(folder_.path(), max_queued);
  }

  v1::Job submit(const std::string& title, const std::string& request_id = "",
                 const std::vector<std::string>& warnings = {}) {
    return queue_->submit(titled(title), {}, request_id, [&] { return warnings; });
  }

  /// Closes the queue, and opens its file directly.
  Database database() {
    queue_.reset();
    return Database(folder_ / "jobs.sqlite");
  }

  test::ScratchDirectory folder_;
  std::optional<JobQueue> queue_;
};

TEST_F(Queue, RunsJobsInTheOrderOfSubmission) {
  JobQueue& queue = open();
  const std::array ids = {submit("a").id(), submit("b").id(), submit("c").id()};
  queue.cancel(ids[1]);
  EXPECT_EQ(queue.claim()->id(), ids[0]);
  EXPECT_EQ(queue.claim()->id(), ids[2]);
  EXPECT_EQ(queue.problem(ids[2]).title(), "c");
  queue.close();
  EXPECT_FALSE(queue.claim());
  EXPECT_THAT([&] { submit("d"); }, is_refused(Refusal::stopping));
}

TEST_F(Queue, ARetryThatOvertakesItsOriginalMakesOneJob) {
  JobQueue& queue = open();
  std::string retry;
  const v1::Job original = queue.submit(titled("a"), {}, "once", [&] {
    retry = submit("a", "once").id();
    return std::vector<std::string>();
  });
  EXPECT_EQ(original.id(), retry);
  EXPECT_EQ(queue.list({}, 10).jobs.size(), 1);
}

TEST_F(Queue, AFullQueueRefusesNewJobsButAnswersRetries) {
  JobQueue& queue = open(1);
  const std::string id = submit("a", "first").id();
  EXPECT_THAT([&] { submit("b"); }, is_refused(Refusal::over_limit));
  EXPECT_EQ(submit("a", "first").id(), id);
  std::ignore = queue.claim();
  EXPECT_NO_THROW(submit("b"));
}

TEST_F(Queue, TextThatLooksLikeSqlStaysText) {
  JobQueue& queue = open();
  const std::string text = "'); DROP TABLE jobs; --";
  const std::string id = submit(text, text).id();
  EXPECT_THAT([&] { std::ignore = queue.get("' OR ''='"); }, is_refused(Refusal::not_found));
  EXPECT_EQ(queue.get(id).request_id(), text);
  EXPECT_NE(submit(text, text + '\0').id(), id);
}

TEST_F(Queue, APageOfLargeJobsStillFitsAMessage) {
  JobQueue& queue = open();
  const std::vector<std::string> warnings(500, std::string(5000, 'w'));
  for (int i = 0; i < 25; ++i) submit("a", "", warnings);

  const JobPage page = queue.list({}, 1000);
  std::size_t bytes = 0;
  for (const v1::Job& job : page.jobs) bytes += job.ByteSizeLong();
  EXPECT_LT(bytes, 4 << 20);
  EXPECT_TRUE(page.next);
}

TEST_F(Queue, ACancelledJobTakesNoMoreReportsAndKeepsOnlyWholeFields) {
  JobQueue& queue = open();
  const std::string id = submit("a").id();
  std::ignore = queue.claim();
  queue.attach(id, Part::field, 0, "who");
  queue.attach(id, Part::field, 3, "le");
  queue.advance(id, [](v1::Job& job) { return add_step(job, {}, 5); });
  queue.attach(id, Part::field, 0, "half");
  queue.cancel(id);

  EXPECT_FALSE(queue.should_run(id));
  EXPECT_THROW(queue.attach(id, Part::field, 4, "more"), Cancelled);
  EXPECT_THROW(queue.advance(id, mark_queued), Cancelled);
  EXPECT_EQ(queue.read_chunk({id, 3, Part::field}, 1), "ho");
  EXPECT_EQ(queue.read_chunk({id, 3, Part::field}, 3), "le");
  EXPECT_EQ(database().integer("SELECT count(*) FROM chunks"), 2);
}

TEST_F(Queue, AnInterruptedJobIsQueuedAgainWithoutItsPartialResult) {
  open();
  const std::string id = submit("a").id();
  std::ignore = queue_->claim();
  queue_->advance(id, [](v1::Job& job) { return add_step(job, {}, 0); });
  queue_->attach(id, Part::result, 0, "half");

  JobQueue& queue = open();
  const v1::Job requeued = queue.await_event(id, 4, 0ms)->job();
  EXPECT_EQ(requeued.state(), v1::JOB_STATE_QUEUED);
  EXPECT_EQ(requeued.summary().steps_size(), 0);
  EXPECT_FALSE(queue.await_event(id, 5, 0ms));
  EXPECT_EQ(queue.claim()->attempts(), 2);
  EXPECT_EQ(database().integer("SELECT count(*) FROM chunks"), 0);
}

TEST_F(Queue, DeletingAJobGivesItsSpaceBack) {
  JobQueue& queue = open();
  const std::string id = submit("a").id();
  std::ignore = queue.claim();
  const std::string chunk(1 << 20, 'x');
  for (int i = 0; i < 8; ++i) queue.attach(id, Part::result, i * chunk.size(), chunk);
  queue.advance(id, [&](v1::Job& job) { return mark_succeeded(job, {}, 8 * chunk.size(), 0); });

  const auto file_size = [&] { return std::filesystem::file_size(folder_ / "jobs.sqlite"); };
  EXPECT_GT(file_size(), chunk.size());
  queue.remove(id);
  EXPECT_LT(file_size(), chunk.size());
  EXPECT_EQ(database().integer("SELECT (SELECT count(*) FROM events) + count(*) FROM problems"), 0);
}

TEST_F(Queue, OpensAStoreOfVersion1) {
  database().script(test::read_file(TEST_DATA "/store-v1.sql").c_str());
  JobQueue& queue = open();
  const std::vector<v1::Job> jobs = queue.list({}, 10).jobs;
  ASSERT_EQ(jobs.size(), 3);
  EXPECT_EQ(jobs[0].state(), v1::JOB_STATE_CANCELLED);
  EXPECT_EQ(queue.claim()->id(), jobs[1].id());
  EXPECT_EQ(queue.problem(jobs[1].id()).geometry(0).rectangle().to().y(), 1);

  const v1::Job& done = jobs[2];
  EXPECT_TRUE(queue.await_event(done.id(), 3, 0ms)->has_step());
  v1::Result result;
  ASSERT_TRUE(
      result.ParseFromString(queue.read_chunk({done.id(), done.last_event(), Part::result}, 0)));
  EXPECT_NEAR(result.outputs(0).scalar() / eps0, 1, 1e-12);  // plates of 1 m², 1 m apart
  EXPECT_EQ(queue.read_chunk({done.id(), done.last_event(), Part::field}, 0).size(),
            done.field_size());
  EXPECT_NO_THROW(submit("new"));
}

TEST_F(Queue, RefusesANewerStoreAndLeavesItAlone) {
  open();
  database().script("PRAGMA user_version = 1000");
  const std::string before = test::read_file(folder_ / "jobs.sqlite");
  EXPECT_THAT([&] { open(); }, ThrowsMessage<StoreError>(HasSubstr("it has version 1000")));
  EXPECT_EQ(test::read_file(folder_ / "jobs.sqlite"), before);
}

TEST_F(Queue, RefusesAFileThatIsNoStore) {
  database().script("CREATE TABLE recipes (name); PRAGMA user_version = 1");
  EXPECT_THAT([&] { open(); }, ThrowsMessage<StoreError>(HasSubstr("not a denkai store")));
  folder_.write("jobs.sqlite", std::string(1000, 'x'));
  EXPECT_THAT([&] { open(); }, ThrowsMessage<StoreError>(HasSubstr("not a database")));
}

TEST(Text, IsClippedToValidUtf8) {
  EXPECT_EQ(clipped("5 µm", 5), "5 µm");
  EXPECT_EQ(clipped("5 µm wide", 6), "5 ...");
  EXPECT_EQ(clipped("5 \xb5m", 10), "5 ?m");
}

}  // namespace
}  // namespace denkai::server
