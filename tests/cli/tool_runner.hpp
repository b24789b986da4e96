// Runs the built tool in a scratch directory, as a user would.
#pragma once

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "cli/read/table.hpp"

namespace bsda::cli {

struct Result {
  int status = -1;
  std::string out, err;
};

// The lines of a text that start with a number.
inline std::vector<std::vector<double>> numbers_in(std::string text) {
  std::replace(text.begin(), text.end(), ',', ' ');
  std::vector<std::vector<double>> rows;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream fields(line);
    std::vector<double> row;
    for (double value = 0; fields >> value;) row.push_back(value);
    if (!row.empty()) rows.push_back(row);
  }
  return rows;
}

inline void expect_contains(const std::string& text, const std::string& part) {
  EXPECT_NE(text.find(part), std::string::npos) << "no '" << part << "' in\n" << text;
}

class Tool : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = testing::TempDir() + "bsda-test-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    root_ = name;
    std::filesystem::create_directory(path(""));
    std::filesystem::create_directory_symlink(BSDA_TESTING_DATA, path("data"));
  }
  void TearDown() override { std::filesystem::remove_all(root_); }

  std::string path(const std::string& name) const { return root_ + "/work/" + name; }
  void put(const std::string& name, const std::string& content) const {
    std::ofstream(path(name)) << content;
  }
  std::string get(const std::string& name) const { return join(std::ifstream(path(name)).rdbuf()); }

  Matrix load(const std::string& name) const {
    Source source = Source::open(path(name), 1e9, [](const std::string&) {});
    return read_table(source).matrix;
  }

  std::set<std::string> files() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(path("")))
      names.insert(entry.path().filename());
    names.erase("data");
    return names;
  }

  // `arguments` are for the shell, and `before` precedes the command. Standard error goes to `terminal` if
  // given.
  pid_t start(const std::string& arguments, const std::string& before = "",
              const std::string& terminal = "../err") const {
    const std::string command = join("cd '", path(""), "' && exec >../out 2>", terminal, " && ", before,
                                     " exec '", BSDA_TOOL, "' ", arguments);
    const pid_t child = fork();
    if (child == 0) {
      std::signal(SIGINT, SIG_DFL);  // a test run in the background ignores it
      execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
      _exit(127);
    }
    return child;
  }

  Result finish(pid_t child) const {
    int status = 0;
    waitpid(child, &status, 0);
    return {WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), get("../out"), get("../err")};
  }

  Result run(const std::string& arguments, const std::string& before = "") const {
    return finish(start(arguments, before));
  }

  std::string output(const std::string& arguments) const {
    const Result result = run(arguments);
    EXPECT_EQ(result.status, 0) << arguments << '\n' << result.err;
    return result.out;
  }

  static std::string sample(const std::string& name) {
    return join(" data/", name, "/A.npy data/", name, "/B.npy ");
  }
  static std::string with_dipoles(const std::string& name) {
    return join(sample(name), "-d data/", name, "/d.npy ");
  }

 private:
  std::string root_;
};

}  // namespace bsda::cli
