#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "support/job.hpp"
#include "support/rational.hpp"
#include "support/spelling.hpp"

namespace probspec::support {
namespace {

StopReason reason_of_stop(const Job& job) {
  try {
    while (true) {
      job.poll();
      std::this_thread::yield();
    }
  } catch (const Stopped& stopped) {
    return stopped.reason();
  }
}

TEST(Job, StopsAtEachLimit) {
  EXPECT_EQ(reason_of_stop(Job({.timeout = 0.01})), StopReason::timeout);
  EXPECT_EQ(reason_of_stop(Job({.memory_limit = 1000})), StopReason::memory);
  EXPECT_THROW(Job().claim(std::size_t{1} << 50), Stopped);
}

TEST(Job, StopsAgainAfterAGrace) {
  Job job;
  job.stop(StopReason::interrupt);
  const Grace grace(job, 0.01);
  EXPECT_EQ(reason_of_stop(job), StopReason::interrupt);
}

TEST(Job, IsStoppedOnceAGraceHasEnded) {
  Job job;
  job.stop(StopReason::interrupt);
  for (int call = 0; call < 2; ++call) {
    {
      const Grace grace(job, 100);
      EXPECT_NO_THROW(job.poll());
    }
    EXPECT_EQ(until_stopped([&] { job.poll(); }), StopReason::interrupt);
  }
}

TEST(Job, KeepsAnInterruptThatComesWhileItIsStopped) {
  Job job;
  job.stop(StopReason::timeout);
  job.stop(StopReason::interrupt);
  const Grace grace(job, 100);
  EXPECT_EQ(until_stopped([&] { job.poll(); }), StopReason::timeout);
}

TEST(Job, EndsAGraceAtAnInterrupt) {
  Job job;
  job.stop(StopReason::timeout);
  const Grace grace(job, 100);
  job.stop(StopReason::interrupt);
  EXPECT_THROW(job.poll(), Stopped);
}

TEST(Job, RunsAsManyThreadsAsAskedForWhateverTheCores) {
  for (const unsigned threads : {2U, 7U}) {
    Job job({.threads = threads, .timeout = 20});
    ASSERT_EQ(job.threads(), threads);
    std::atomic<unsigned> arrived = 0;
    std::atomic<unsigned> inner = 0;
    // No call ends until all have begun, so with fewer threads the timeout throws.
    job.for_each(threads, [&](std::size_t, unsigned) {
      for (++arrived; arrived < threads; std::this_thread::yield()) job.poll();
      job.for_each(10, [&](std::size_t, unsigned) { ++inner; });
    });
    EXPECT_EQ(inner, 10 * threads);
  }
  EXPECT_LE(Job({.threads = 1'000'000}).threads(), std::max(16U, std::thread::hardware_concurrency()));
}

TEST(Job, ThrowsTheErrorOfTheLeastIndex) {
  Job job;
  for (int round = 0; round < 50; ++round) {
    try {
      job.for_each(100, [](std::size_t index, unsigned) {
        if (index >= 7) throw InputError("bad", "file", index);
      });
      FAIL();
    } catch (const InputError& error) {
      EXPECT_STREQ(error.what(), "file:7: bad");
    }
  }
}

TEST(Job, WarnsOnceAKey) {
  Job job;
  job.warn("first", "key");
  job.warn("second", "key");
  job.warn("third");
  job.warn("third");
  EXPECT_EQ(job.warnings(), (std::vector<std::string>{"first", "third"}));
}

TEST(Memory, ReadsUnits) {
  EXPECT_EQ(parse_memory("4G"), std::size_t{4} << 30);
  EXPECT_EQ(parse_memory("1.5 MiB"), 3U << 19);
  EXPECT_EQ(parse_memory("200mb"), 200U << 20);
  for (const char* bad : {"", "G", "-1G", "4X", "4GG", "nan"})
    EXPECT_THROW(parse_memory(bad), InputError) << bad;
}

TEST(Rational, ReadsNumbersAsWritten) {
  EXPECT_EQ(parse_rational("0.10"), Rational(1, 10));
  EXPECT_EQ(parse_rational("-2.5E+1"), Rational(-25));
  EXPECT_EQ(parse_rational("2/6"), Rational(1, 3));
  EXPECT_EQ(shortest_decimal(1e-3), Rational(1, 1000));
  EXPECT_EQ(static_cast<double>(to_long_double(Rational(1, 10))), 0.1);
  for (const char* bad : {"", ".", "1/0", "1e", "1e999999", "0x1", "1.2.3"})
    EXPECT_FALSE(parse_rational(bad)) << bad;
}

TEST(Spelling, FindsTheNearestName) {
  EXPECT_EQ(nearest_name("cofee", {"office", "coffee"}), "coffee");
  EXPECT_FALSE(nearest_name("a", {}));
}

}  // namespace
}  // namespace probspec::support
