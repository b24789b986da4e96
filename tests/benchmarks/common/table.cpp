#include "common/table.hpp"

#include <cstdarg>
#include <cstdio>
#include <iostream>
#include <sstream>

namespace bsda::bench {
namespace {

constexpr const char* line_format = "%-24s %10s %7s %9s %13s %8s  %s\n";

std::string csv_text(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == ',' || c == '"' || c == '\n'; }, '_');
  return text;
}

}  // namespace

std::string formatted(const char* format, ...) {
  char buffer[1024];
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(buffer, sizeof buffer, format, arguments);
  va_end(arguments);
  return buffer;
}

std::string cell(const char* format, double value, const char* missing) {
  return std::isnan(value) ? missing : formatted(format, value);
}

std::string path_name(const bsda_report& report) {
  constexpr const char* names[] = {"", "doubling", "definite", "lift", "QR"};
  return report.path >= 0 && report.path < std::ssize(names) ? names[report.path] : "other";
}

std::string failure_of(Index info) { return info == 0 ? "" : "INFO = " + std::to_string(info); }

Table::Table(const Options& options) : options_(options) {
  if (!options.csv) return;
  std::cout
      << "problem,n,solver,seconds,ratio,residual,orthogonality,workspace,peak_mib,path,steps,failure\n";
}

void Table::begin(const Source& source, const std::string& setting) {
  source_ = source;
  first_seconds_ = NAN;
  if (options_.csv) return;
  std::cout << '\n'
            << source.title() << ": n = " << source.n << ", " << setting << '\n'
            << formatted(line_format, "solver", "seconds", "ratio", "residual", "orthogonality", "work/n^2",
                         "path")
            << std::flush;
}

// Our results must meet the contract's bound. A peer's need only be right to half the digits.
bool Table::is_correct(const Row& row) const {
  if (!row.is_ours && !options_.check) return true;
  const double bound = row.is_ours ? residual_bound(source_.n, row.roundoff) : std::sqrt(row.roundoff);
  return row.failure.empty() && row.accuracy.residual < bound;
}

void Table::add(Run run) {
  Row& row = run.row;
  if (!row.failure.empty()) row.seconds = NAN;
  if (row.failure.empty() && !run.sample.w.empty()) row.accuracy = measure_accuracy(source_, run.sample);
  if (std::isnan(first_seconds_)) first_seconds_ = row.seconds;
  const double ratio = row.seconds / first_seconds_;
  const auto [residual, orthogonality] = row.accuracy;
  if (!options_.memory) row.peak_mebibytes = NAN;

  if (options_.csv) {
    std::cout << csv_text(source_.title()) << ',' << source_.n << ',' << csv_text(row.solver) << ',';
    for (const double value :
         {row.seconds, ratio, residual, orthogonality, row.workspace, row.peak_mebibytes}) {
      std::cout << cell("%.6g", value, "") << ',';
    }
    std::cout << row.path << ',' << row.steps << ',' << csv_text(row.failure) << '\n';
  } else {
    std::string remark = row.failure.empty() ? row.path : row.failure;
    if (row.steps > 0) remark += ", " + std::to_string(row.steps) + " steps";
    std::cout << formatted(line_format, row.solver.c_str(), cell("%#.4g", row.seconds).c_str(),
                           cell("%.2f", ratio).c_str(), cell("%.1e", residual).c_str(),
                           cell("%.1e", orthogonality).c_str(), cell("%.1f", row.workspace).c_str(),
                           remark.c_str())
              << cell("  peak resident memory of a process: %.1f MiB\n", row.peak_mebibytes, "")
              << run.details;
  }
  std::cout.flush();
  if (is_correct(row)) return;
  all_correct_ = false;
  std::cerr << "error: " << row.solver << " gave no result, or a wrong one, on " << source_.title() << '\n';
}

Row parse_row(const std::string& line) {
  std::istringstream in(line);
  std::string fields[12];
  for (auto& field : fields) std::getline(in, field, ',');
  const auto number = [&](int k) { return fields[k].empty() ? NAN : std::stod(fields[k]); };
  return {.solver = fields[2],
          .seconds = number(3),
          .workspace = number(7),
          .peak_mebibytes = number(8),
          .accuracy = {number(5), number(6)},
          .path = fields[9],
          .steps = std::stol(fields[10]),
          .failure = fields[11]};
}

}  // namespace bsda::bench
