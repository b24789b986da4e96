// The fastest public route for definite problems: M = L L^T, and ELPA's eigenpairs of W = L^T J L.
#include <elpa/elpa.h>

#include <stdexcept>

#include "dense/elementwise.hpp"
#include "distributed/solvers.hpp"

extern "C" bsda::fortran::Routine pdgeadd_, pdpotrf_, pdtrmm_, pzgeadd_;

namespace bsda::bench {
namespace {

using RealMatrix = Distributed<double>;

// ELPA, set up for the lower half of the spectrum of a skew-symmetric matrix.
class Elpa {
 public:
  Elpa(const RealMatrix& w, Index n, int stages) {
    require(elpa_init(ELPA_API_VERSION));
    int error = ELPA_OK;
    handle_ = elpa_allocate(&error);
    require(error);
    set("na", 2 * n);
    set("nev", n);
    set("local_nrows", w.local.rows());
    set("local_ncols", w.local.cols());
    set("nblk", w.grid.rows.block);
    set("mpi_comm_parent", MPI_Comm_c2f(MPI_COMM_WORLD));
    set("process_row", w.grid.rows.place);
    set("process_col", w.grid.cols.place);
    require(elpa_setup(handle_));
    set("solver", stages == 1 ? ELPA_SOLVER_1STAGE : ELPA_SOLVER_2STAGE);
  }
  ~Elpa() {
    int error = ELPA_OK;
    elpa_deallocate(handle_, &error);
    elpa_uninit(&error);
  }
  Elpa(const Elpa&) = delete;
  Elpa& operator=(const Elpa&) = delete;

  // W z = i s z, with s ascending. `z` holds a matrix like W of real parts, then one of imaginary parts.
  void solve(const RealMatrix& w, double* s, double* z) {
    int error = ELPA_OK;
    elpa_skew_eigenvectors_a_h_a_d(handle_, w.local.data(), s, z, &error);
    require(error);
  }

 private:
  static void require(int error) {
    if (error != ELPA_OK) throw std::runtime_error(formatted("ELPA failed with status %d", error));
  }

  void set(const char* name, Index value) {
    int error = ELPA_OK;
    elpa_set_integer(handle_, name, static_cast<int>(value), &error);
    require(error);
  }

  elpa_t handle_ = nullptr;
};

class ElpaRoute {
 public:
  ElpaRoute(const DistributedProblem& problem, int stages)
      : w(problem.n),
        x(problem.a.grid, storage, 2 * problem.n, problem.n),
        problem_(problem),
        n_(problem.n),
        y_(x.grid, storage, 2 * n_, n_),
        block_(x.grid, storage, n_, n_),
        l_(x.grid, storage, 2 * n_, 2 * n_),
        skew_(x.grid, storage, 2 * n_, 2 * n_),
        z_(storage.matrix<double>(l_.local.rows(), 2 * l_.local.cols())),
        s_(2 * n_),
        elpa_(skew_, n_, stages) {}

  // False if the problem is not definite.
  bool solve() {
    if (!factor_real_form()) return false;
    form_skew_matrix();
    elpa_.solve(skew_, s_.data(), z_.data());
    transform_back();
    return true;
  }

  Storage storage;
  std::vector<Complex> w;
  Distributed<Complex> x;

 private:
  // The real (0) or imaginary (1) parts of ELPA's vectors.
  RealMatrix part_of_z(Index part) const {
    RealMatrix m = l_;
    m.local = z_.columns(part * l_.local.cols(), l_.local.cols());
    return m;
  }

  // The lower triangle of M = [ Re(A+B) . ; -Im(A+B) Re(A-B) ], and then L.
  bool factor_real_form() {
    const auto set_block = [&](Index row, Index col, auto entry) {
      transform(block_.local, [&](Index i, Index j, double) {
        return entry(problem_.a.local(i, j), problem_.b.local(i, j));
      });
      scalapack(pdgeadd_, 'N', n_, n_, 1.0, block_.at(), 0.0, l_.at(row, col));
    };
    set_block(0, 0, [](Complex a, Complex b) { return (a + b).real(); });
    set_block(n_, 0, [](Complex a, Complex b) { return -(a + b).imag(); });
    set_block(n_, n_, [](Complex a, Complex b) { return (a - b).real(); });
    bsda_int info = 0;
    scalapack(pdpotrf_, 'L', 2 * n_, l_.at(), &info);
    l_.update([](Index i, Index j, double entry) { return i < j ? 0 : entry; });
    return info == 0;
  }

  // W = K - K^T, where K = [ L11^T L21  L11^T L22 ; 0 0 ] costs one triangular product of order n.
  void form_skew_matrix() {
    const RealMatrix k = part_of_z(0);
    std::fill_n(k.local.data(), k.local.rows() * k.local.cols(), 0);
    scalapack(pdgeadd_, 'N', n_, 2 * n_, 1.0, l_.at(n_, 0), 0.0, k.at());
    scalapack(pdtrmm_, 'L', 'L', 'T', 'N', n_, 2 * n_, 1.0, l_.at(), k.at());
    std::copy_n(k.local.data(), k.local.rows() * k.local.cols(), skew_.local.data());
    scalapack(pdgeadd_, 'T', 2 * n_, n_, -1.0, k.at(), 1.0, skew_.at());
  }

  // w = -s, y = L conj(z) / sqrt(2 w), and x = sqrt(2) Q J y = [ y2 + i y1 ; y2 - i y1 ].
  void transform_back() {
    const RealMatrix re = part_of_z(0), im = part_of_z(1);
    for (const auto& part : {re, im})
      scalapack(pdtrmm_, 'L', 'L', 'N', 'N', 2 * n_, n_, 1.0, l_.at(), part.at());
    for (Index j = 0; j < n_; ++j) w[j] = -s_[j];
    for (Index j = 0; j < y_.local.cols(); ++j) {
      const double scale = 1 / std::sqrt(-2 * s_[x.grid.cols.global(j)]);
      for (Index i = 0; i < y_.local.rows(); ++i)
        y_.local(i, j) = scale * Complex(re.local(i, j), -im.local(i, j));
    }
    for (const Index row : {Index{0}, n_}) {
      scalapack(pzgeadd_, 'N', n_, n_, Complex(1), y_.at(n_, 0), Complex(0), x.at(row, 0));
      scalapack(pzgeadd_, 'N', n_, n_, Complex(0, row == 0 ? 1 : -1), y_.at(), Complex(1), x.at(row, 0));
    }
  }

  const DistributedProblem& problem_;
  Index n_;
  Distributed<Complex> y_;
  RealMatrix block_, l_, skew_;
  Matrix<double> z_;
  std::vector<double> s_;
  Elpa elpa_;
};

}  // namespace

// No workspace is reported, since ELPA allocates more of its own.
Run run_elpa_route(const DistributedProblem& problem, int stages, const Options& options) {
  Row row{.solver = stages == 1 ? "ELPA route" : "ELPA route, two stages"};
  const Grid& grid = problem.a.grid;
  if (2 * problem.n <= Index{options.block} * (std::max(grid.rows.size, grid.cols.size) - 1)) {
    row.failure = "needs a smaller --block";
    return {row};
  }
  ElpaRoute route(problem, stages);
  row.seconds = best_parallel_time(options, [&] { row.failure = route.solve() ? "" : "not definite"; });
  return gathered(row, problem.n, route.w, route.x);
}

}  // namespace bsda::bench
