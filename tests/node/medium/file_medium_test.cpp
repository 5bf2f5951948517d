#include "node/medium/file_medium.hpp"

#include <fstream>
#include <map>
#include <tuple>

#include <gtest/gtest.h>
#include <poll.h>

#include "common/error.hpp"

namespace tiernet {
namespace {

using Buffer = std::vector<std::uint8_t>;
using Object = std::vector<Buffer>;

/// Runs with io_uring or threads, and with direct or buffered I/O.
class FileMediumTest : public testing::TestWithParam<std::tuple<bool, bool>> {
 protected:
  Object make_object(std::size_t chunks, std::size_t size) {
    Object object(chunks, Buffer(size));
    object.back().resize(1 + random.below(size));
    for (Buffer& chunk : object) {
      for (std::size_t i = 0; i < chunk.size(); i += 61) {
        chunk[i] = static_cast<std::uint8_t>(random.next());
      }
    }
    return object;
  }

  std::optional<Medium::Blob> write(const Object& object) {
    return medium->write({.key = ++last_key}, std::vector<Bytes>(object.begin(), object.end()));
  }

  template <class Condition>
  void run_until(Condition done) {
    for (medium->submit(); !done();) {
      pollfd event{medium->descriptor(), POLLIN, 0};
      const int ready = poll(&event, 1, 60'000);
      ASSERT_TRUE(ready > 0 || errno == EINTR);
      medium->collect([this](std::uint64_t ticket, Bytes chunk) {
        answers[ticket].assign(chunk.begin(), chunk.end());
      });
    }
  }
  void flush() {
    run_until([this] { return medium->buffered_bytes() == 0; });
  }

  Object read_back(Medium::Blob blob, std::uint32_t chunks) {
    answers.clear();
    for (std::uint32_t chunk = 0; chunk < chunks; ++chunk) medium->read(blob, chunk, chunk);
    run_until([&] { return answers.size() == chunks; });
    Object object;
    for (auto& [ticket, chunk] : answers) object.push_back(std::move(chunk));
    return object;
  }

  void open_kept() {
    medium.reset();
    medium.emplace(
        FileMedium::Options{path, 1 << 20, std::get<0>(GetParam()), std::get<1>(GetParam()), true});
  }
  std::vector<ObjectKey> recovered_keys() {
    std::vector<ObjectKey> keys;
    for (const auto& found : medium->take_recovered()) keys.push_back(found.label.key);
    return keys;
  }
  void TearDown() override { std::filesystem::remove(path); }

  ObjectKey last_key = 0;
  Random random{1};
  std::filesystem::path path =
      testing::TempDir() + "tiernet-test-" + std::to_string(getpid()) + ".tier";
  std::optional<FileMedium> medium{
      FileMedium::Options{path, 1 << 20, std::get<0>(GetParam()), std::get<1>(GetParam())}};
  std::map<std::uint64_t, Buffer> answers;
};

TEST_P(FileMediumTest, ServesFromTheBufferOnlyUntilItIsWritten) {
  const Object object = make_object(300, 8300);
  const auto blob = *write(object);
  EXPECT_TRUE(std::ranges::equal(*medium->peek(blob, 299), object[299]));
  flush();
  EXPECT_FALSE(medium->peek(blob, 0));
  EXPECT_EQ(read_back(blob, 300), object);
  EXPECT_EQ(medium->device_counters().bytes_written, std::filesystem::file_size(path));
  medium.reset();
  EXPECT_FALSE(std::filesystem::exists(path));
}

TEST_P(FileMediumTest, NoticesAChangedByteAndACutFile) {
  const Object object = make_object(3, 8000);
  const auto blob = *write(object);
  flush();
  std::fstream(path, std::ios::in | std::ios::out).seekp(4096 + 1001).put('x');
  EXPECT_EQ(read_back(blob, 3), (Object{{}, object[1], object[2]}));
  std::filesystem::resize_file(path, 0);
  EXPECT_EQ(read_back(blob, 3), Object(3));
  EXPECT_EQ(medium->device_counters().errors, 4);
}

TEST_P(FileMediumTest, RefusesWritesWhileItsBufferIsFull) {
  const Object object(10, Buffer(10'000));
  int taken = 0;
  while (write(object)) ++taken;
  EXPECT_EQ(taken, 42);
  flush();
  EXPECT_TRUE(write(object));
}

TEST_P(FileMediumTest, AReadOutlivesTheReleaseOfItsObject) {
  const Object object = make_object(20, 8000);
  const auto blob = *write(object);
  flush();
  medium->read(blob, 0, 9);
  medium->release(blob);
  write(make_object(20, 8000));
  run_until([this] { return !answers.empty(); });
  EXPECT_EQ(answers[9], object[0]);
}

TEST_P(FileMediumTest, ReusesSpaceUnderRandomChurnAndMixesNothingUp) {
  std::vector<std::pair<Medium::Blob, Object>> held;
  for (int step = 0; step < 2000; ++step) {
    if (held.size() == 200) {
      std::swap(held[random.below(held.size())], held.back());
      medium->release(held.back().first);
      held.pop_back();
    }
    Object object = make_object(1 + random.below(4), 8300);
    held.emplace_back(*write(object), std::move(object));
    if (step % 20 == 19) flush();
  }
  std::size_t bytes = 0;
  for (const auto& [blob, object] : held) {
    ASSERT_EQ(read_back(blob, static_cast<std::uint32_t>(object.size())), object);
    for (const Buffer& chunk : object) bytes += chunk.size();
  }
  EXPECT_LT(std::filesystem::file_size(path), 2.25 * static_cast<double>(bytes));
}

TEST_P(FileMediumTest, LeavesAFileThatExistsAlone) {
  EXPECT_THROW(FileMedium({path}), std::system_error);
  EXPECT_TRUE(std::filesystem::exists(path));
}

TEST_P(FileMediumTest, AfterACleanStopHasJustWhatItHeld) {
  open_kept();
  const Object first = make_object(200, 8000);
  write(first);
  flush();
  const auto evicted = *write(make_object(2, 8000));
  write(make_object(1, 10));
  medium->release(evicted);
  open_kept();
  const auto found = medium->take_recovered();
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[1].label.key, 3);
  write(make_object(50, 8000));
  flush();
  EXPECT_EQ(read_back(found[0].blob, 200), first);
  open_kept();
  EXPECT_EQ(recovered_keys(), (std::vector<ObjectKey>{1, 3, 4}));
}

TEST_P(FileMediumTest, ReopensWithoutTheObjectsThatAreDamagedOrCut) {
  open_kept();
  for (int i = 0; i < 4; ++i) write(Object(3, Buffer(8000)));
  medium.reset();
  std::fstream(path, std::ios::in | std::ios::out).seekp(40'000).put('x');
  std::filesystem::resize_file(path, 90'000);
  open_kept();
  EXPECT_EQ(recovered_keys(), (std::vector<ObjectKey>{1, 3}));
}

TEST_P(FileMediumTest, NeverJoinsTheRecordsOfTwoObjectsWithOneSequenceNumber) {
  constexpr std::size_t kRecord = kBlockSize;
  const Object object(2, Buffer(kRecord - sizeof(tier_format::RecordHeader)));
  std::string first_record(kRecord, '\0');
  open_kept();
  write(object);
  medium.reset();
  std::ifstream(path).seekg(kBlockSize).read(first_record.data(), kRecord);
  std::filesystem::resize_file(path, kBlockSize);
  open_kept();
  write(object);
  medium.reset();
  std::fstream(path, std::ios::in | std::ios::out).seekp(kBlockSize) << first_record;
  open_kept();
  EXPECT_TRUE(recovered_keys().empty());
}

TEST_P(FileMediumTest, RefusesAFileThatIsForeignNewerOrInUse) {
  open_kept();
  EXPECT_THROW(FileMedium({.path = path, .keep = true}), InputError);
  medium.reset();
  std::fstream(path, std::ios::in | std::ios::out).seekp(8).put(2);
  EXPECT_THROW(open_kept(), InputError);
  std::ofstream(path) << "a user's notes";
  EXPECT_THROW(open_kept(), InputError);
  EXPECT_EQ(std::filesystem::file_size(path), 14);
}

INSTANTIATE_TEST_SUITE_P(Io, FileMediumTest, testing::Combine(testing::Bool(), testing::Bool()));

}  // namespace
}  // namespace tiernet
