// Takes a file in memory through the readers.
#pragma once

#include <gtest/gtest.h>

#include "cli/read/layout.hpp"
#include "cli/samples.hpp"

namespace bsda::cli::samples {

struct Outcome {
  Rows rows;
  std::string messages;
};

inline Outcome attempt(const std::string& file, const std::function<Matrix(Source&)>& reader) {
  Outcome outcome;
  try {
    Source source =
        Source::from_memory("m.dat", file, 1e8, [&](const auto& warning) { outcome.messages += warning; });
    const Matrix matrix = reader(source);
    outcome.rows.resize(matrix.rows);
    for (Index k = 0; k < matrix.count(); ++k)
      outcome.rows[k / matrix.cols].push_back(matrix.get(k / matrix.cols, k % matrix.cols));
  } catch (const Failure& failure) {
    outcome.messages = failure.what();
  }
  return outcome;
}

inline Outcome square(const std::string& file, Role role = Role::a, const LayoutHints& hints = {},
                      Triangle triangle = Triangle::automatic) {
  return attempt(file, [&](Source& source) {
    Matrix matrix =
        as_square(source, read_table(source, {role == Role::b ? "B" : "A", role}, hints), role, hints, 0);
    if (role == Role::h) {
      require_block_structure(source, matrix);
    } else {
      EntrySizes sizes;
      symmetrise(source, matrix, role, triangle, sizes);
    }
    return matrix;
  });
}

inline Outcome dipoles(const std::string& file, Index n, bool is_complex = false,
                       const LayoutHints& hints = {}) {
  return attempt(file, [&](Source& source) {
    return as_dipoles(source, read_table(source, {"dipoles", {}, n}, hints), Matrix::zeros(n, n, is_complex),
                      hints);
  });
}

inline Outcome table(const std::string& file) {
  return attempt(file, [](Source& source) { return read_table(source).matrix; });
}

inline void expect_read(const Outcome& outcome, const Rows& expected, const std::string& warning = "") {
  EXPECT_EQ(outcome.rows, expected) << outcome.messages;
  EXPECT_NE(outcome.messages.find(warning), std::string::npos) << outcome.messages;
}

inline void expect_all_read(const std::vector<std::string>& files, const Rows& expected) {
  for (const auto& file : files) {
    SCOPED_TRACE(file);
    expect_read(square(file), expected);
  }
}

inline void expect_refused(const Outcome& outcome, const std::string& cause) {
  EXPECT_TRUE(outcome.rows.empty()) << "expected: " << cause;
  EXPECT_TRUE(outcome.messages.starts_with("m.dat: ")) << outcome.messages;
  EXPECT_NE(outcome.messages.find(cause), std::string::npos) << outcome.messages << "\nexpected: " << cause;
}

inline void expect_all_refused(const std::vector<std::pair<std::string, std::string>>& files_and_causes) {
  for (const auto& [file, cause] : files_and_causes) expect_refused(square(file), cause);
}

}  // namespace bsda::cli::samples
