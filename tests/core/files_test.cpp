#include "derfolio/core/files.hpp"

#include <sys/resource.h>
#include <algorithm>
#include <csignal>
#include <thread>
#include "derfolio/core/errors.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

TEST(Files, TheHashIsThatOfTheStandardsExample) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(Files, AFailedWriteKeepsTheOldFile) {
  const Folder folder;
  const auto file = folder.path() / "new" / "result";
  write_file(file, "old");
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit one_byte{1, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &one_byte);
  EXPECT_THROW(write_file(file, "new"), RunError);
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(read_file(file, 10), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(file.parent_path()), {}), 1);
}

TEST(Files, AWriteFollowsLinksToAFileThatIsYetToBe) {
  const Folder folder;
  std::filesystem::create_symlink("scratch/result", folder.path() / "second");
  std::filesystem::create_symlink("second", folder.path() / "first");
  write_file(folder.path() / "first", "new");
  EXPECT_TRUE(std::filesystem::is_symlink(folder.path() / "first"));
  EXPECT_EQ(read_file(folder.path() / "scratch/result", 10), "new");
}

TEST(Files, TwoWritersNeverMixTheirBytes) {
  const Folder folder;
  const auto file = folder.path() / "result";
  const auto write_often = [&](char letter) {
    for (int i = 0; i < 20; ++i) write_file(file, std::string(100'000, letter));
  };
  std::jthread other(write_often, 'a');
  write_often('b');
  other.join();
  const std::string bytes = read_file(file, 100'000);
  EXPECT_EQ(std::ranges::count(bytes, bytes.front()), 100'000);
}

TEST(Files, ReadingNamesWhatIsWrong) {
  const Folder folder;
  folder.write("big", std::string(11, 'x'));
  expect_refusal([&] { read_file(folder.path() / "big", 10); }, {"big", "limit"});
  expect_refusal([&] { read_file(folder.path() / "none", 10); }, {"none", "No such file"});
  expect_refusal([&] { read_file(folder.path(), 10); }, {"directory"});
}

}  // namespace
}  // namespace derfolio::test
