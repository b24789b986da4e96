// BSDA's solvers, through the expert drivers: they run the code of xBSEV and xBSDA, and also report the path.
#include <tuple>

#include "bsda.h"
#include "dense/products.hpp"
#include "drivers/transitions.hpp"
#include "serial/phases.hpp"
#include "serial/solvers.hpp"
#include "support/solvers.hpp"

namespace bsda::bench {
namespace {

template <class T>
class DriverCall {
  using R = RealOf<T>;

 public:
  DriverCall(Driver driver, const Source& source)
      : driver_(driver),
        problem_(source),
        n_(source.n),
        wanted_(driver == Driver::bsevx ? (n_ + 9) / 10 : n_),
        capacity_(driver == Driver::bsevx ? wanted_ + 2 : n_),
        w_(2 * capacity_),
        isgn_(capacity_),
        x_(problem_.storage.template matrix<T>(2 * n_, capacity_)) {
    T length{};
    info = call(&length, -1);
    work_ = scratch.array<T>(static_cast<Index>(std::real(length)));
  }

  void solve() { info = call(work_.data(), std::ssize(work_)); }

  // The same below the C interface, which has no way to pass a log.
  void solve(PhaseLog& log) {
    Request<Matrix<T>> request{.method = driver_ == Driver::bsda ? Method::doubling : Method::fastest,
                               .a = {problem_.a, Uplo::lower, Symmetry::hermitian},
                               .b = {problem_.b, Uplo::lower, Symmetry::symmetric},
                               .capacity = capacity_,
                               .core_limit = local_core_limit(n_),
                               .w = eigenvalues(),
                               .isgn = isgn_.data(),
                               .x = x_,
                               .scratch = driver_ != Driver::bsevx ? x_ : Matrix<T>{}};
    if (driver_ == Driver::bsevx) request.wanted.indices = {0, wanted_};
    const Outcome outcome = solve_local(request, Workspace(work_.data(), work_.size_bytes(), &log));
    info = outcome.info;
    count_ = static_cast<bsda_int>(outcome.count);
    report = outcome.report;
  }

  Run result(const Row& row) {
    const auto values = eigenvalues();
    std::vector<Complex> w(count_);
    for (Index j = 0; j < count_; ++j) w[j] = {values.re[j * values.stride], values.im[j * values.stride]};
    return finished(row, n_, w, [&](Index i, Index j) { return eigenvector_entry(x_, i, j, w[j]); });
  }

  Storage scratch;
  Index info = 0;
  bsda_report report{};

 private:
  Eigenvalues<R> eigenvalues() {
    if constexpr (is_complex<T>) return Eigenvalues<R>(reinterpret_cast<ComplexOf<T>*>(w_.data()));
    return {w_.data(), w_.data() + capacity_};
  }

  Index call(T* work, Index length) {
    const auto n = static_cast<bsda_int>(n_), lwork = static_cast<bsda_int>(length);
    R rwork = 0;
    bsda_int iwork = 0;
    report.size = sizeof report;
    count_ = n;
    const auto invoke = [&](auto function, auto before, auto after) {
      const auto vectors = std::tuple(isgn_.data(), x_.data(), 2 * n);
      if constexpr (is_complex<T>) {
        return std::apply(function,
                          std::tuple_cat(before, std::tuple(reinterpret_cast<T*>(w_.data())), vectors, after,
                                         std::tuple(work, lwork, &rwork, 1, &iwork, 1)));
      } else {
        return std::apply(function, std::tuple_cat(before, std::tuple(eigenvalues().re, eigenvalues().im),
                                                   vectors, after, std::tuple(work, lwork, &iwork, 1)));
      }
    };
    const T *a = problem_.a.data(), *b = problem_.b.data();
    if (driver_ == Driver::bsda) {
      return invoke(BSDA_BY_PRECISION(T, bsdax_work), std::tuple(BSDA_COL_MAJOR, 'V', 'L', n, a, n, b, n),
                    std::tuple(nullptr, 1, nullptr, &report));
    }
    return invoke(BSDA_BY_PRECISION(T, bsevx_work),
                  std::tuple(BSDA_COL_MAJOR, 'V', driver_ == Driver::bsevx ? 'I' : 'A', 'L', n, a, n, b, n,
                             R{0}, R{0}, 1, wanted_, capacity_, &count_),
                  std::tuple(&report));
  }

  Driver driver_;
  Input<T> problem_;
  Index n_, wanted_, capacity_;
  bsda_int count_ = 0;
  std::vector<R> w_;
  std::vector<bsda_int> isgn_;
  Matrix<T> x_;
  std::span<T> work_;
};

// xBSEVT for three dipoles. It returns no eigenvectors, so the residual is from its report.
template <class T>
Outcome transitions(const Input<T>& problem, Workspace work) {
  using C = ComplexOf<T>;
  const Index n = problem.n, k = std::min<Index>(n, 3);
  std::vector<C> w(n), out(2 * k * (n + k));
  std::vector<bsda_int> isgn(n);
  const auto part = [&](Index offset, Index rows) {
    return spectra::Strided<C>{&out[offset * k], rows, k, 1, rows};
  };
  return solve_local(TransitionRequest<Matrix<T>>{{problem.a},
                                                  {problem.b, Uplo::lower, Symmetry::symmetric},
                                                  {problem.b.data(), n, k, 1, n},
                                                  1,
                                                  Eigenvalues(w.data()),
                                                  isgn.data(),
                                                  part(0, n),
                                                  part(n, n),
                                                  part(2 * n, k),
                                                  part(2 * n + k, k)},
                     work);
}

// Flops a second, at order n. Beyond 1536 the rate hardly changes.
template <class T>
double gemm_rate(Index n) {
  const Input<T> operands(open_source("gaussian:" + std::to_string(std::min<Index>(n, 1536)), false));
  Storage storage;
  const auto c = storage.matrix<T>(operands.n, operands.n);
  Options repeats;
  repeats.repeats = 3;
  return gemm_flops<T>(1, operands.n) / best_time(repeats, [&] { multiply<T>(c, operands.a, operands.b); });
}

}  // namespace

template <class T>
Run run_driver(Driver driver, const Source& source, const Options& options) {
  const char* name = driver == Driver::bsev ? "BSEV" : driver == Driver::bsda ? "BSDA" : "BSEVX lowest tenth";
  Row row{.solver = precision_letter<T>() + name, .is_ours = true, .roundoff = unit_roundoff<T>};
  DriverCall<T> call(driver, source);
  PhaseTimes best;
  const auto solve_with_phases = [&] {
    PhaseTimes log;
    const double seconds = seconds_of([&] { call.solve(log); });
    if (!(row.seconds < seconds)) row.seconds = seconds, best = log;
    return seconds;
  };
  if (call.info == 0) {
    row.seconds =
        options.phases ? least_of(options, solve_with_phases) : best_time(options, [&] { call.solve(); });
  }
  row.workspace = call.scratch.template squares<T>(source.n);
  row.path = path_name(call.report);
  row.steps = call.report.steps;
  row.failure = failure_of(call.info);
  Run run = call.result(row);
  if (options.phases)
    run.details = best.table(row.seconds, precision_letter<T>() + "GEMM", gemm_rate<T>(source.n));
  return run;
}

template <class T>
Run run_transitions(const Source& source, const Options& options) {
  Row row{.solver = precision_letter<T>() + "BSEVT, three dipoles",
          .is_ours = true,
          .roundoff = unit_roundoff<T>};
  const Input<T> problem(source);
  Storage scratch;
  const auto work = scratch.array<T>(transitions_workspace<T>(source.n, 3).value_or(0));
  PhaseTimes best;
  Outcome outcome;
  row.seconds = least_of(options, [&] {
    PhaseTimes log;
    const double seconds =
        seconds_of([&] { outcome = transitions(problem, Workspace(work.data(), work.size_bytes(), &log)); });
    if (!(row.seconds < seconds)) row.seconds = seconds, best = log;
    return seconds;
  });
  row.workspace = scratch.squares<T>(source.n), row.path = path_name(outcome.report),
  row.failure = failure_of(outcome.info);
  row.peak_mebibytes = peak_mebibytes(), row.accuracy.residual = outcome.report.residual;
  Run run{row};
  if (options.phases)
    run.details = best.table(row.seconds, precision_letter<T>() + "GEMM", gemm_rate<T>(source.n));
  return run;
}

#define INSTANTIATE(T)                                               \
  template Run run_driver<T>(Driver, const Source&, const Options&); \
  template Run run_transitions<T>(const Source&, const Options&);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda::bench
