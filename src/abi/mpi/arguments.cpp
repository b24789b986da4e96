#include "abi/mpi/arguments.hpp"

#include <array>

#include "distributed/matrix.hpp"

namespace bsda {
namespace {

// Collects one rank's findings. Every rank must pass the same sequence of global values.
class Findings {
 public:
  void require(int position, bool holds, int entry = 0) {
    if (!holds) first_ = std::min<Index>(first_, 100 * position + entry);
  }

  void require_global(int position, Index value, bool holds, int entry = 0) {
    require(position, holds, entry);
    keys_[count_] = 100 * position + entry;
    extremes_[2 * count_] = value;
    extremes_[2 * count_ + 1] = -value;
    ++count_;
  }

  int first_on(const Grid& grid) {
    Index first = grid.minimum(first_);
    grid.minimize(std::span(extremes_).first(2 * count_));
    for (std::size_t k = 0; k < count_; ++k) {
      if (extremes_[2 * k] != -extremes_[2 * k + 1]) first = std::min(first, keys_[k]);
    }
    return static_cast<int>(first == none ? 0 : first % 100 == 0 ? first / 100 : first);
  }

 private:
  static constexpr Index none = std::numeric_limits<Index>::max();
  static constexpr std::size_t capacity = 32;
  Index first_ = none;
  std::array<Index, capacity> keys_{};
  std::array<Index, 2 * capacity> extremes_{};
  std::size_t count_ = 0;
};

// A rows x cols submatrix, whose array is the argument at `position`.
void check_matrix(Findings& findings, int position, const MatrixArgument& m, Index rows, Index cols,
                  bool is_used, const Grid& grid) {
  const auto require = [&](Entry entry, bool holds) {
    findings.require(position + 3, holds, static_cast<int>(entry));
  };
  const auto require_range = [&](Entry entry, Index low, Index high = std::numeric_limits<Index>::max()) {
    const bool holds = m[entry] >= low && m[entry] <= high;
    findings.require_global(position + 3, m[entry], holds, static_cast<int>(entry));
    return holds;
  };
  findings.require_global(position + 1, *m.row, *m.row >= 1);
  findings.require_global(position + 2, *m.col, *m.col >= 1);
  require(Entry::type, m[Entry::type] == 1);
  require(Entry::context, m[Entry::context] == grid.context());
  bool sound = *m.row >= 1 && *m.col >= 1 && rows >= 0;
  sound &= require_range(Entry::rows, rows > 0 ? Index{*m.row} - 1 + rows : 0);
  sound &= require_range(Entry::cols, cols > 0 ? Index{*m.col} - 1 + cols : 0);
  sound &= require_range(Entry::row_block, 1);
  sound &= require_range(Entry::col_block, 1);
  sound &= require_range(Entry::row_source, 0, grid.rows.size - 1);
  sound &= require_range(Entry::col_source, 0, grid.cols.size - 1);
  if (!sound) return;

  const Dealing all_rows{m[Entry::rows], m[Entry::row_block], 0, m[Entry::row_source], grid.rows};
  const Dealing all_cols{m[Entry::cols], m[Entry::col_block], 0, m[Entry::col_source], grid.cols};
  // As in ScaLAPACK, a rank without columns needs no room for rows.
  require(Entry::ld, m[Entry::ld] >= std::max<Index>(all_cols.owned() > 0 ? all_rows.owned() : 0, 1));
  const bool owns = all_rows.part(Index{*m.row} - 1, rows).owned() > 0 &&
                    all_cols.part(Index{*m.col} - 1, cols).owned() > 0;
  findings.require(position, !is_used || !owns || m.data != nullptr);
}

}  // namespace

int working_context(const GridArguments& arguments) {
  const auto a = static_cast<int>(arguments.a[Entry::context]),
             b = static_cast<int>(arguments.b[Entry::context]);
  const bool outvoted =
      arguments.sides() > 0 && arguments.x.descriptor != nullptr && arguments.x[Entry::context] == b;
  return GridShape(b).exists() && (outvoted || !GridShape(a).exists()) ? b : a;
}

int first_illegal(const GridArguments& arguments, const Grid& grid) {
  const Index n = arguments.n;
  const bool solves = n > 0 && !arguments.is_query(), has_vectors = arguments.sides() > 0;
  const int x_position = arguments.x_position();
  Findings findings;
  findings.require_global(1, upper_case(arguments.jobx), is_one_of(arguments.jobx, "NVA"));
  findings.require_global(2, upper_case(arguments.uplo), is_one_of(arguments.uplo, "LU"));
  findings.require_global(3, n, n >= 0);
  check_matrix(findings, GridArguments::a_position, arguments.a, n, n, solves, grid);
  check_matrix(findings, GridArguments::b_position, arguments.b, n, n, solves, grid);
  findings.require(12, !solves || arguments.re != nullptr);
  findings.require(13, !solves || arguments.im != nullptr);
  findings.require(x_position - 1, !solves || !has_vectors || arguments.isgn != nullptr);
  // The ranks must agree on JOBX before they know which arguments follow.
  if (const int position = findings.first_on(grid)) return position;

  findings = {};
  if (has_vectors)
    check_matrix(findings, x_position, arguments.x, 2 * n, arguments.sides() * n, solves, grid);
  int position = arguments.lwork_position();
  findings.require_global(position, arguments.is_query(), true);
  for (const WorkArgument* array : {&arguments.work, &arguments.rwork, &arguments.iwork}) {
    if (array == &arguments.rwork && !arguments.is_complex) continue;
    findings.require(position - 1, array->data != nullptr);
    findings.require(position, arguments.is_query() || array->length >= 1);
    position += 2;
  }
  return findings.first_on(grid);
}

}  // namespace bsda
