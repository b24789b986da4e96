// Calls the distributed routines as a user would. It shares no code with the library.
#pragma once

#include <mpi.h>

#include <array>
#include <cstring>
#include <utility>

#include "bsda_mpi.h"
#include "support/transitions.hpp"

extern "C" {
int Csys2blacs_handle(MPI_Comm communicator);
void Cblacs_gridinit(int* context, const char* order, int rows, int cols);
void Cblacs_gridinfo(int context, int* rows, int* cols, int* row, int* col);
void Cblacs_gridexit(int context);
int numroc_(const int* n, const int* block, const int* position, const int* source, const int* size);
int indxl2g_(const int* local, const int* block, const int* position, const int* source, const int* size);
}

namespace harness {

class Grid {
 public:
  Grid(MPI_Comm ranks, int row_count, int col_count, const char* order = "Row")
      : communicator(ranks), context(Csys2blacs_handle(ranks)) {
    Cblacs_gridinit(&context, order, row_count, col_count);
    Cblacs_gridinfo(context, &size[0], &size[1], &position[0], &position[1]);
    MPI_Comm_rank(ranks, &rank);
  }
  ~Grid() { Cblacs_gridexit(context); }
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;

  bool is_last() const { return rank == size[0] * size[1] - 1; }

  // Whether every rank holds the same bits.
  template <class T>
  bool agrees_on(const std::vector<T>& mine) const {
    std::vector<T> first = mine;
    const std::size_t bytes = mine.size() * sizeof(T);
    MPI_Bcast(first.data(), static_cast<int>(bytes), MPI_BYTE, 0, communicator);
    int same = bytes == 0 || std::memcmp(first.data(), mine.data(), bytes) == 0;
    MPI_Allreduce(MPI_IN_PLACE, &same, 1, MPI_INT, MPI_LAND, communicator);
    return same != 0;
  }

  MPI_Comm communicator;
  int context, rank = 0;
  std::array<int, 2> size{}, position{};
};

// The grid of all ranks, while the tests run.
inline const Grid* world = nullptr;

// For rows and for columns.
struct Placement {
  std::array<int, 2> block, offset{}, source{};
};

// A submatrix of a block-cyclic matrix, with a margin on every side.
template <class T>
class Submatrix {
 public:
  Submatrix(const Grid& grid, const Placement& placement, int rows, int cols, T fill)
      : row(placement.offset[0] + 1), col(placement.offset[1] + 1), count_{rows, cols} {
    std::array<int, 2> extent{}, source{};
    for (std::size_t d = 0; d < 2; ++d) {
      extent[d] = count_[d] + 2 * placement.offset[d];
      source[d] = placement.source[d] % grid.size[d];
      const int owned =
          numroc_(&extent[d], &placement.block[d], &grid.position[d], &source[d], &grid.size[d]);
      for (int k = 1; k <= owned; ++k) {
        const int global = indxl2g_(&k, &placement.block[d], &grid.position[d], &source[d], &grid.size[d]);
        index_[d].push_back(global - 1 - placement.offset[d]);
      }
    }
    const int ld = std::max(static_cast<int>(index_[0].size()), 1) + placement.offset[0];
    local = support::Dense<T>(ld, static_cast<int>(index_[1].size()), fill);
    descriptor = {1,         grid.context, extent[0], extent[1], placement.block[0], placement.block[1],
                  source[0], source[1],    ld};
  }

  // Calls visit(i, j, entry) for this rank's entries of the submatrix.
  template <class Visit>
  void for_each(Visit visit) {
    for (std::size_t j = 0; j < index_[1].size(); ++j) {
      for (std::size_t i = 0; i < index_[0].size(); ++i) {
        const int r = index_[0][i], c = index_[1][j];
        if (r >= 0 && r < count_[0] && c >= 0 && c < count_[1]) visit(r, c, local(i, j));
      }
    }
  }

  int row, col;
  std::array<int, 9> descriptor{};
  support::Dense<T> local;

 private:
  std::array<int, 2> count_;
  std::array<std::vector<int>, 2> index_;
};

enum class Routine { bsda, bsev, bsevx, bsevt };

#define BSDA_ON_GRID(T, name) support::by_precision<T>(ps##name##_, pd##name##_, pc##name##_, pz##name##_)

// One call, whose arguments a test may change before it runs. All that the routine must ignore is NaN.
template <class T>
class Call {
 public:
  using R = support::RealOf<T>;
  static constexpr R guard = -77, nan = std::numeric_limits<R>::quiet_NaN();
  static constexpr int margin = 8, dipoles = 2;

  Call(const Grid& grid, Routine routine, const support::Problem& problem,
       const std::array<Placement, 3>& places, char job = 'A', char triangle = 'L')
      : jobx(job),
        uplo(triangle),
        n(problem.order()),
        a(grid, places[0], n, n, nan),
        b(grid, places[1], n, n, nan),
        x(grid, places[2], 2 * n, 2 * n, guard),
        outputs(n, n, jobx),
        d(support::convert<T>(support::Generator(1, !support::is_complex<T>).normal(n, dipoles))),
        grid_(grid),
        routine_(routine) {
    const auto store = [&](Submatrix<T>& target, const support::Matrix& source, bool hermitian) {
      const auto whole = support::convert<T>(source);
      target.for_each([&](int i, int j, T& entry) {
        if (i == j || (i > j) == (std::toupper(uplo) == 'L')) entry = whole(i, j);
        if constexpr (support::is_complex<T>) {
          if (hermitian && i == j) entry.imag(nan);
        }
      });
    };
    store(a, problem.a, true);
    store(b, problem.b, false);
    query();
  }

  void query() {
    lwork = -1;
    work.assign(1, 0);
    query_info = invoke();
    reserve(static_cast<int>(std::real(work[0])));
  }

  void reserve(int length) {
    lwork = length;
    work.assign(length, nan);
    work.resize(length + margin, guard);
  }

  // Returns INFO.
  int invoke() {
    int info = 99;
    const auto call = [&](auto routine, auto options, auto inputs, auto results) {
      const auto with = [&](auto values, auto real_work) {
        std::apply(routine,
                   std::tuple_cat(options, arguments(a), arguments(b), inputs, values,
                                  std::tuple(outputs.isgn.data()), results, std::tuple(work.data(), &lwork),
                                  real_work, std::tuple(&iwork_, &liwork, &info)));
      };
      if constexpr (support::is_complex<T>) {
        with(std::tuple(outputs.w.data()), std::tuple(&rwork_, &lrwork));
      } else {
        with(std::tuple(outputs.w.data(), outputs.wi.data()), std::tuple());
      }
    };
    const auto report = std::tuple(istat.data(), rstat.data());
    const int ld = std::max(d.rows, 1);
    if (routine_ == Routine::bsevx) {
      call(BSDA_ON_GRID(T, bsevx), std::tuple(&jobx, &range, &uplo, &n),
           std::tuple(&vl, &vu, &il, &iu, &mm, &m), std::tuple_cat(arguments(x), report));
    } else if (routine_ == Routine::bsevt) {
      auto& [tl, tr, p1, p2] = amplitudes_;
      call(BSDA_ON_GRID(T, bsevt), std::tuple(&conv, &uplo, &n, &nd), std::tuple(d.data(), &ld),
           std::tuple_cat(
               std::tuple(tl.data(), &ld, tr.data(), &ld, p1.data(), &dipoles, p2.data(), &dipoles), report));
    } else {
      call(routine_ == Routine::bsda ? BSDA_ON_GRID(T, bsda) : BSDA_ON_GRID(T, bsev),
           std::tuple(&jobx, &uplo, &n), std::tuple(), arguments(x));
    }
    return info;
  }

  // Solves, and collects the vectors on every rank. `is_tidy` tells whether nothing else was written, and all
  // ranks have the same results.
  support::Transitions run() {
    const auto old_a = a.local.entries, old_b = b.local.entries;
    const int info = invoke();
    x.for_each([&](int i, int j, T& entry) {
      if (j < outputs.x.cols) outputs.x(i, j) = std::exchange(entry, guard);
    });
    const auto reals = static_cast<int>(outputs.x.entries.size() * sizeof(T) / sizeof(R));
    MPI_Allreduce(MPI_IN_PLACE, outputs.x.data(), reals, sizeof(R) == 4 ? MPI_FLOAT : MPI_DOUBLE, MPI_SUM,
                  grid_.communicator);
    const auto is_guard = [](T entry) { return entry == guard; };
    is_tidy = grid_.agrees_on(std::vector{info, m}) && grid_.agrees_on(istat) && grid_.agrees_on(rstat) &&
              grid_.agrees_on(outputs.w) && grid_.agrees_on(outputs.wi) && grid_.agrees_on(outputs.isgn) &&
              same_bits(old_a, a.local.entries) && same_bits(old_b, b.local.entries) &&
              std::all_of(x.local.entries.begin(), x.local.entries.end(), is_guard) &&
              std::all_of(work.end() - margin, work.end(), is_guard);
    const auto shared = [&](int k) {
      is_tidy = grid_.agrees_on(amplitudes_[k].entries) && is_tidy;
      return support::convert<support::Complex>(amplitudes_[k]);
    };
    return {outputs.result(info, m), shared(0), shared(1), shared(2), shared(3)};
  }

  char jobx, uplo;
  int n, lwork = 0, lrwork = 1, liwork = 1, query_info = 0;
  Submatrix<T> a, b, x;
  support::Outputs<T> outputs;
  support::Dense<T> d;
  char range = 'A', conv = 'C';
  R vl = 0, vu = 0;
  int il = 1, iu = n, mm = n, m = n, nd = dipoles;
  std::vector<int> istat = std::vector<int>(BSDA_PARAM_LENGTH);
  std::vector<R> rstat = std::vector<R>(BSDA_PARAM_LENGTH);
  std::vector<T> work;
  bool is_tidy = false;

 private:
  static auto arguments(Submatrix<T>& m) {
    return std::tuple(m.local.data(), &m.row, &m.col, m.descriptor.data());
  }

  static bool same_bits(const std::vector<T>& left, const std::vector<T>& right) {
    return left.empty() || std::memcmp(left.data(), right.data(), left.size() * sizeof(T)) == 0;
  }

  const Grid& grid_;
  Routine routine_;
  std::array<support::Dense<std::complex<R>>, 4> amplitudes_{
      {{n, dipoles}, {n, dipoles}, {dipoles, dipoles}, {dipoles, dipoles}}};
  R rwork_ = 0;
  int iwork_ = 0;
};

}  // namespace harness
