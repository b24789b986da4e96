// What a code would call from LAPACK instead, each routine with the workspace that makes it fastest.
#include <numbers>

#include "dense/elementwise.hpp"
#include "dense/fortran_call.hpp"
#include "dense/products.hpp"
#include "serial/solvers.hpp"

extern "C" bsda::fortran::Routine dgeev_, zgeev_, dsyevd_, zheevd_, dsygvd_, zhegvd_;

namespace bsda::bench {
namespace {

using fortran::call_for_info;

// xGEEV with right eigenvectors.
template <class T>
class GeneralSolver {
 public:
  explicit GeneralSolver(Index order)
      : matrix(scratch.matrix<T>(order, order)),
        vectors(output.matrix<T>(order, order)),
        w_(output.array<T>(2 * order)),
        rwork_(scratch.array<double>(2 * order)) {
    T length{};
    call(&length, -1);
    // The back-substitution is blocked up to 128 columns, if it has the room.
    work_ = scratch.array<T>(std::max(static_cast<Index>(std::real(length)), 260 * order));
  }

  template <class Entry>
  Row measure(const std::string& name, const Options& options, const Entry& entry) {
    Index info = 0;
    const double seconds = best_time(options, [&] {
      transform(matrix, [&](Index i, Index j, T) { return entry(i, j); });
      info = call(work_.data(), std::ssize(work_));
    });
    return {.solver = name, .seconds = seconds, .failure = failure_of(info)};
  }

  std::vector<Complex> eigenvalues() const {
    std::vector<Complex> w(w_.begin(), w_.begin() + matrix.rows());
    for (Index j = 0; !is_complex<T> && j < matrix.rows(); ++j) w[j].imag(std::real(w_[matrix.rows() + j]));
    return w;
  }

  Storage scratch, output;
  Matrix<T> matrix, vectors;

 private:
  Index call(T* work, Index length) {
    const Index n = matrix.rows();
    if constexpr (is_complex<T>) {
      return call_for_info(zgeev_, 'N', 'V', n, matrix, w_, vectors, vectors, work, length, rwork_);
    }
    return call_for_info(dgeev_, 'N', 'V', n, matrix, w_, w_.subspan(n), vectors, vectors, work, length);
  }

  std::span<T> w_, work_;
  std::span<double> rwork_;
};

// The workspace of the divide-and-conquer solvers. The length that they ask for would leave their
// back-transformation unblocked, which takes 64 n + 4160 entries more.
template <class T>
class HermitianWork {
 public:
  HermitianWork(Storage& storage, Index n) {
    if (2 * n * n + 70 * n + 4161 > std::numeric_limits<bsda_int>::max()) {
      throw std::runtime_error("LAPACK's workspace does not fit its integers at order " + std::to_string(n));
    }
    values = storage.array<double>(n);
    work_ = storage.array<T>((is_complex<T> ? n * n + 2 * n : 2 * n * n + 6 * n + 1) + 64 * n + 4160);
    rwork_ = storage.array<double>(is_complex<T> ? 2 * n * n + 5 * n + 1 : 0);
    iwork_ = storage.array<bsda_int>(5 * n + 3);
  }

  // Appends the eigenvalues and the workspace to the arguments.
  template <class... Args>
  Index call(fortran::Routine* real, fortran::Routine* complex, Args... args) const {
    if constexpr (is_complex<T>) {
      return call_for_info(complex, args..., values, work_, work_.size(), rwork_, rwork_.size(), iwork_,
                           iwork_.size());
    }
    return call_for_info(real, args..., values, work_, work_.size(), iwork_, iwork_.size());
  }

  std::vector<Complex> eigenvalues() const { return {values.begin(), values.end()}; }

  std::span<double> values;

 private:
  std::span<T> work_;
  std::span<double> rwork_;
  std::span<bsda_int> iwork_;
};

// Omega = [ A B ; conj(B) conj(A) ]
template <class T>
T omega(const Input<T>& p, Index i, Index j) {
  const bool top = i < p.n, left = j < p.n;
  const T value = (top == left ? p.a : p.b)(top ? i : i - p.n, left ? j : j - p.n);
  return top ? value : conjugate(value);
}

std::string definite_failure(Index info, Index order) {
  return info > order ? "not definite" : failure_of(info);
}

}  // namespace

template <class T>
Run run_geev(const Source& source, const Options& options) {
  const Input<T> p(source);
  GeneralSolver<T> solver(2 * p.n);
  Row row = solver.measure(precision_letter<T>() + "GEEV on H", options,
                           [&](Index i, Index j) { return i < p.n ? omega(p, i, j) : -omega(p, i, j); });
  row.workspace = solver.scratch.template squares<T>(p.n);
  const auto w = solver.eigenvalues();
  return finished(row, p.n, w, [&](Index i, Index j) { return unpacked(solver.vectors, i, j, w[j].imag()); });
}

// J M v = mu v gives w = -i mu and x = Q v.
Run run_real_form(const Source& source, const Options& options) {
  const Input<Complex> p(source);
  const Index n = p.n;
  GeneralSolver<double> solver(2 * n);
  Row row = solver.measure("DGEEV on the real form", options, [&](Index i, Index j) {
    const Index k = i < n ? i : i - n, l = j < n ? j : j - n;
    if (j < n) return i < n ? -(p.a(k, l) + p.b(k, l)).imag() : -(p.a(k, l) + p.b(k, l)).real();
    return i < n ? (p.a(k, l) - p.b(k, l)).real() : -(p.a(k, l) - p.b(k, l)).imag();
  });
  row.workspace = solver.scratch.squares<Complex>(n);
  const auto mu = solver.eigenvalues();
  auto w = mu;
  for (Complex& value : w) value *= Complex(0, -1);
  return finished(row, n, w, [&](Index i, Index j) {
    const auto v = [&](Index k) { return unpacked(solver.vectors, k, j, mu[j].imag()); };
    return (v(i % n) + Complex(0, i < n ? -1 : 1) * v(i % n + n)) / std::numbers::sqrt2;
  });
}

// Gamma x = (1 / w) Omega x
template <class T>
Run run_hegvd(const Source& source, const Options& options) {
  const Input<T> p(source);
  const Index order = 2 * p.n;
  Storage output, scratch;
  const HermitianWork<T> work(scratch, order);
  const auto x = output.matrix<T>(order, order), metric = scratch.matrix<T>(order, order);
  Row row{.solver = is_complex<T> ? "ZHEGVD on Gamma Omega" : "DSYGVD on Gamma Omega",
          .workspace = scratch.squares<T>(p.n)};
  row.seconds = best_time(options, [&] {
    transform(x, [&](Index i, Index j, T) { return T(i != j ? 0 : i < p.n ? 1 : -1); });
    transform(metric, [&](Index i, Index j, T) { return omega(p, i, j); });
    row.failure = definite_failure(work.call(dsygvd_, zhegvd_, 1, 'V', 'L', order, x, metric), order);
  });
  auto w = work.eigenvalues();
  for (Complex& value : w) value = 1 / value.real();
  return finished(row, p.n, w, x);
}

template <class T>
Run run_tamm_dancoff(const Source& source, const Options& options) {
  const Input<T> p(source);
  Storage output, scratch;
  const HermitianWork<T> work(scratch, p.n);
  const auto x = output.matrix<T>(p.n, p.n);
  Row row{.solver = is_complex<T> ? "ZHEEVD on A alone" : "DSYEVD on A alone",
          .workspace = scratch.squares<T>(p.n),
          .path = "ignores B"};
  row.seconds = best_time(options, [&] {
    copy(x, p.a);
    row.failure = failure_of(work.call(dsyevd_, zheevd_, 'V', 'L', p.n, x));
  });
  Run run = finished(row, p.n, work.eigenvalues(), [&](Index i, Index j) { return i < p.n ? x(i, j) : T{}; });
  run.sample.coupled = false;
  return run;
}

// (A + B)(A - B) v = w^2 v and u = (A - B) v / w give x = sqrt(w) [ u + v ; u - v ] / 2.
Run run_squared(const Source& source, const Options& options) {
  const Input<double> p(source);
  const Index n = p.n;
  Storage output, scratch;
  const HermitianWork<double> work(scratch, n);
  const auto x = output.matrix<double>(2 * n, n), u = x.top(), v = x.bottom();
  const auto difference = scratch.matrix<double>(n, n);
  const auto combine = [&](Matrix<double> m, double sign) {
    transform(m, [&](Index i, Index j, double) { return p.a(i, j) + sign * p.b(i, j); });
  };
  Row row{.solver = "DSYGVD squared", .workspace = scratch.squares<double>(n)};
  row.seconds = best_time(options, [&] {
    combine(v, 1);
    combine(difference, -1);
    const Index info = work.call(dsygvd_, nullptr, 2, 'V', 'L', n, v, difference);
    row.failure = info == 0 && work.values[0] <= 0 ? "not definite" : definite_failure(info, n);
    if (!row.failure.empty()) return;
    combine(difference, -1);
    multiply<double>(u, difference, v);
    for (Index j = 0; j < n; ++j) {
      work.values[j] = std::sqrt(work.values[j]);
      const double v_scale = std::sqrt(work.values[j]) / 2, u_scale = v_scale / work.values[j];
      for (Index i = 0; i < n; ++i) {
        const double first = u_scale * u(i, j), second = v_scale * v(i, j);
        u(i, j) = first + second;
        v(i, j) = first - second;
      }
    }
  });
  return finished(row, n, work.eigenvalues(), x);
}

#define INSTANTIATE(T)                                      \
  template Run run_geev<T>(const Source&, const Options&);  \
  template Run run_hegvd<T>(const Source&, const Options&); \
  template Run run_tamm_dancoff<T>(const Source&, const Options&);
INSTANTIATE(double)
INSTANTIATE(Complex)

}  // namespace bsda::bench
