#include "cli/commands/solver.hpp"

#include <limits>

#include "cli/commands/resources.hpp"
#include "cli/commands/stability.hpp"
#include "cli/write/formats.hpp"

namespace bsda::cli {
namespace {

// An index range grows rather than split a conjugate pair: by at most one eigenvalue at each end.
constexpr Index range_growth = 2;

// Fails with the library's words where its C function for this routine rejected an argument.
void check_call(bsda_int info, const std::string& routine, const bsda_report& report = {}) {
  const char* argument = nullptr;
  const char* message = bsda_info_message(("bsda_" + routine).c_str(), info, &argument);
  if (argument != nullptr)
    throw Failure(ExitCode::solve_failed, join(routine, " failed with INFO = ", info, ": ", message));
  check_info(info, routine, report);
}

int show_step(const bsda_progress* progress, void* console) {
  try {
    static_cast<Console*>(console)->show(
        join("doubling: step ", progress->step, " done, |E| = ", progress->norm_e));
  } catch (const std::exception&) {
    return 1;
  }
  return 0;
}

template <class Real>
Buffer<Real> rounded(Buffer<double> values) {
  if constexpr (std::is_same_v<Real, double>) {
    return values;
  } else {
    Buffer<Real> result(values.size());
    std::copy_n(values.data(), values.size(), result.data());
    return result;
  }
}

template <class Real, bool is_complex>
class TypedSolver final : public Solver {
  using Scalar = std::conditional_t<is_complex, std::complex<Real>, Real>;
  static constexpr bool is_single = std::is_same_v<Real, float>;
  static constexpr int precision = (is_complex ? 2 : 0) + (is_single ? 0 : 1);

  template <class... Functions>
  static constexpr auto pick(Functions... functions) {
    return std::get<precision>(std::tuple(functions...));
  }
  static constexpr auto bsevx = pick(bsda_sbsevx, bsda_dbsevx, bsda_cbsevx, bsda_zbsevx);
  static constexpr auto bsdax = pick(bsda_sbsdax, bsda_dbsdax, bsda_cbsdax, bsda_zbsdax);
  static constexpr auto bsgevx = pick(bsda_sbsgevx, bsda_dbsgevx, bsda_cbsgevx, bsda_zbsgevx);
  static constexpr auto bsevt = pick(bsda_sbsevt, bsda_dbsevt, bsda_cbsevt, bsda_zbsevt);
  static constexpr auto bsrsi = pick(bsda_sbsrsi, bsda_dbsrsi, bsda_cbsrsi, bsda_zbsrsi);
  static constexpr auto bsmul = pick(bsda_sbsmul, bsda_dbsmul, bsda_cbsmul, bsda_zbsmul);
  static constexpr auto bsamp = pick(bsda_sbsamp, bsda_dbsamp, bsda_cbsamp, bsda_zbsamp);

 public:
  TypedSolver(Problem problem, const CommonOptions& options, Console& console)
      : n_(problem.order()),
        q_(problem.d.rows),
        rows_(n_ + (q_ > 0 ? q_ : n_)),
        scales_(row_scales(problem)),
        a_(rounded<Real>(std::move(problem.a.values))),
        b_(rounded<Real>(std::move(problem.b.values))),
        d_(rounded<Real>(std::move(problem.d.values))),
        options_(options),
        console_(console) {
    solution_.order = n_, solution_.lower_order = q_;
    solution_.least_diagonal = problem.sizes.least_diagonal;
    solution_.routine = join("SDCZ"[precision], q_ > 0                               ? "BSGEVX"
                                                : options.method == Method::doubling ? "BSDAX"
                                                                                     : "BSEVX");
  }

  const Solution& solve(const Selection& selection) override {
    run('V', selection);
    return solution_;
  }

  void drop_coupling() override {
    x_ = {};
    std::fill_n(b_.data(), b_.size(), Real(0));
    activity_ = "solving without coupling";
  }

  const Solution& solution() const override { return solution_; }

  Amplitudes transitions(const Matrix& dipoles, Convention convention) override {
    const Index k = dipoles.cols, ld = std::max<Index>(k, 1);
    const std::vector<Scalar> d = converted(dipoles);
    std::vector<std::complex<Real>> left(n_ * k), right(n_ * k), p1(k * k), p2(k * k);
    const char conv = convention == Convention::crystal ? 'C' : 'M';
    const auto tolerate_defective = [&](bsda_int info) {
      // xBSAMP sees only the long vector of a soft mode. In a definite problem that mode is not defective.
      bsda_int verdict = BSDA_MARGINAL;
      if (info == BSDA_DEFECTIVE && options_.method == Method::doubling)
        bsda_dbsstb('V', &solution_.report, 0, 0, &verdict);
      if (info == BSDA_DEFECTIVE && k > 0 && verdict != BSDA_STABLE)
        console_.warn("an eigenvalue is defective: the spectrum near it is unreliable");
      return info == BSDA_DEFECTIVE ? 0 : info;
    };
    if (options_.method == Method::doubling) {
      run(is_complex && k > 0 ? 'A' : 'V', {});  // an imaginary eigenvalue needs the vector for -w
      check_call(tolerate_defective(with_eigenvalues([&](auto... w) {
                   return bsamp(BSDA_COL_MAJOR, jobx_, conv, n_, n_, k, w..., isgn_.data(), x_.data(), rows_,
                                d.data(), n_, left.data(), n_, right.data(), n_);
                 })),
                 join("SDCZ"[precision], "BSAMP"));
    } else {
      solution_.routine = join("SDCZ"[precision], "BSEVT");
      record(n_, Job::amplitudes, [&](bsda_int&) {
        return tolerate_defective(with_eigenvalues([&](auto... w) {
          return bsevt(BSDA_COL_MAJOR, conv, 'L', n_, k, scalars(a_), n_, scalars(b_), n_, d.data(), n_, w...,
                       isgn_.data(), left.data(), n_, right.data(), n_, p1.data(), ld, p2.data(), ld,
                       &solution_.report);
        }));
      });
    }
    const auto widened = [](const auto& values) {
      return std::vector<Complex>(values.begin(), values.end());
    };
    return {k, widened(left), widened(right), widened(p1), widened(p2)};
  }

  std::optional<std::vector<Complex>> response(const Matrix& dipoles, Convention convention,
                                               const std::vector<Complex>& z) override {
    constexpr auto tolerance = Real(is_single ? 1e-4 : 1e-10);  // of the largest value
    const Index k = dipoles.cols, points = std::ssize(z);
    const std::vector<std::complex<Real>> frequencies(z.begin(), z.end());
    std::vector<std::complex<Real>> tensor(points * k * k);
    std::vector<Real> diagonal(n_), errors(points);
    for (Index i = 0; i < n_; ++i) diagonal[i] = std::real(scalars(a_)[i * (n_ + 1)]);
    bsda_report report{};
    report.size = sizeof report;
    console_.show(join(activity_, " for the response, n = ", n_));
    if (bsrsi('S', n_, multiply, nullptr, this, diagonal.data(), 'N', static_cast<char>(convention), k,
              converted(dipoles).data(), n_, points, frequencies.data(), tolerance, tensor.data(), points,
              errors.data(), nullptr, 1, nullptr, &report) != BSDA_SUCCESS)
      return std::nullopt;
    console_.note(join("the response comes from ", "SDCZ"[precision], "BSRSI, with ",
                       counted(report.products, "product"), " in place of all eigenvalues"));
    std::vector<Complex> values(points * k);
    for (Index l = 0; l < k; ++l) std::copy_n(&tensor[l * (k + 1) * points], points, &values[l * points]);
    return values;
  }

  std::vector<Complex> eigenvector(Index j) const override {
    if constexpr (is_complex) {
      return {column(j), column(j) + rows_};
    } else {
      const auto x = unpacked(j);
      return {x.begin(), x.end()};
    }
  }

  void write_eigenvectors(const std::function<void(std::string_view)>& sink) const override {
    const auto& w = solution_.w;
    const bool as_stored =
        is_complex || std::all_of(w.begin(), w.end(), [](Complex z) { return z.imag() == 0; });
    const std::string type = is_complex || !as_stored ? join('c', 2 * sizeof(Real)) : join('f', sizeof(Real));
    sink(npy_header(type, join(rows_, ", ", w.size())));
    for (Index j = 0; j < solution_.count(); ++j) {
      if (as_stored) {
        sink({reinterpret_cast<const char*>(column(j)), rows_ * sizeof(Scalar)});
      } else if constexpr (!is_complex) {
        sink(raw_bytes(unpacked(j)));
      }
    }
  }

 private:
  static Scalar* scalars(Buffer<Real>& buffer) { return reinterpret_cast<Scalar*>(buffer.data()); }
  const Scalar* column(Index j) const { return &x_[rows_ * (solution_offset_ + j)]; }

  std::vector<Scalar> converted(const Matrix& dipoles) const {
    std::vector<Scalar> d(n_ * dipoles.cols);
    for (Index i = 0; i < std::ssize(d); ++i) {
      require_usage(magnitude(dipoles.get(i)) <= std::numeric_limits<Real>::max(),
                    "--precision single cannot hold the dipoles");
      if constexpr (is_complex) {
        d[i] = Scalar(dipoles.get(i));
      } else {
        d[i] = Scalar(dipoles.get(i).real());
      }
    }
    return d;
  }

  static int multiply(bsda_int n, bsda_int mu, bsda_int mv, Scalar* u, Scalar* v, Scalar* p, Scalar* q,
                      void* solver) {
    auto& self = *static_cast<TypedSolver*>(solver);
    return static_cast<int>(
        bsmul(BSDA_COL_MAJOR, 'L', n, scalars(self.a_), n, scalars(self.b_), n, mu, mv, u, v, p, q));
  }

  // Calls `function` with W, or with WR and WI.
  template <class Function>
  bsda_int with_eigenvalues(Function function) {
    if constexpr (is_complex) {
      return function(w_.data());
    } else {
      return function(w_.data(), wi_.data());
    }
  }

  // The complex eigenvector that the real drivers store in one or two real columns.
  std::vector<std::complex<Real>> unpacked(Index j) const {
    const Complex w = solution_.w[j];
    const Scalar* c = column(j);
    std::vector<std::complex<Real>> x(rows_);
    for (Index i = 0; i < rows_; ++i) {
      if (w.imag() == 0) {
        x[i] = c[i];
      } else if (solution_.is_imaginary(j)) {
        const Real swapped = c[i < n_ ? i + n_ : i - n_];
        x[i] = {(c[i] + swapped) / 2, (c[i] - swapped) / 2};
      } else {
        x[i] = w.imag() > 0 ? std::complex(c[i], column(j + 1)[i]) : std::complex(column(j - 1)[i], -c[i]);
      }
    }
    return x;
  }

  // call(m) solves for up to `room` eigenvalues, and returns INFO.
  void record(Index room, Job job, auto call) {
    w_.assign(room, 0);
    wi_.assign(room, 0);
    isgn_.assign(room, 0);
    bsda_report& report = solution_.report;
    report = {};
    report.size = sizeof report;

    console_.show(join(activity_, ", n = ", n_,
                       estimate_time({job, n_ + q_, q_ > 0, is_complex, is_single}, console_)));
    const auto start = std::chrono::steady_clock::now();
    bsda_int m = n_ + q_;
    check_call(call(m), solution_.routine, report);
    solution_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

    solution_.w.resize(m);
    for (Index j = 0; j < m; ++j) solution_.w[j] = Complex(w_[j]) + Complex(0, wi_[j]);
    solution_.sign.assign(isgn_.begin(), isgn_.begin() + m);
    solution_.is_zero.assign(m, false);
  }

  void run(char jobx, const Selection& selection) {
    constexpr Index few_states = 32;  // the library needs no reduction for these
    const bool doubles = options_.method == Method::doubling;
    const auto [il, iu] = selection.indices.value_or(std::pair<Index, Index>(1, n_));
    const bool finds_all = doubles || q_ > 0;
    const Index room = finds_all ? n_ + q_ : std::min(n_, iu - il + 1 + range_growth);
    jobx_ = jobx;
    x_ = {};
    x_ = Buffer<Scalar>(rows_ * room * (jobx == 'A' ? 2 : 1));
    record(room,
           doubles              ? Job::doubling
           : room <= few_states ? Job::few_modes
           : room <= n_ / 4     ? Job::amplitudes
                                : Job::all_modes,
           [&](bsda_int& m) {
             return q_ > 0 ? by_general() : doubles ? by_doubling() : by_fastest(selection, m);
           });
    solution_offset_ = finds_all ? keep_selected(solution_, selection) : 0;
    solution_.first_index = finds_all ? solution_offset_ + 1 : solution_.report.first_index;
    solution_.is_zero.resize(solution_.count());
    for (Index j = 0; j < solution_.count(); ++j)
      solution_.is_zero[j] = is_zero_mode(solution_, j, eigenvector(j), scales_, options_);
  }

  bsda_int by_general() {
    return with_eigenvalues([&](auto... w) {
      return bsgevx(BSDA_COL_MAJOR, jobx_, 'L', n_, q_, scalars(a_), n_, scalars(b_), n_, scalars(d_), q_,
                    w..., isgn_.data(), x_.data(), rows_, &solution_.report);
    });
  }

  bsda_int by_doubling() {
    bsda_options options{};
    options.size = sizeof options;
    options.max_steps = options_.max_steps;
    options.callback = show_step;
    options.context = &console_;
    return with_eigenvalues([&](auto... w) {
      return bsdax(BSDA_COL_MAJOR, jobx_, 'L', n_, scalars(a_), n_, scalars(b_), n_, w..., isgn_.data(),
                   x_.data(), rows_, nullptr, 1, &options, &solution_.report);
    });
  }

  bsda_int by_fastest(const Selection& selection, bsda_int& m) {
    const char range = selection.indices ? 'I' : selection.window ? 'V' : 'A';
    const auto indices = selection.indices.value_or(std::pair<Index, Index>(1, n_));
    const Interval window = selection.window.value_or(Interval(0, 1));
    const auto bound = [](double value) {
      constexpr double huge = std::numeric_limits<Real>::max();
      return Real(std::clamp(value, -huge, huge));
    };
    require_usage(bound(window.first) < bound(window.second),
                  "--range: its ends are equal in this precision");
    return with_eigenvalues([&](auto... w) {
      return bsevx(BSDA_COL_MAJOR, jobx_, range, 'L', n_, scalars(a_), n_, scalars(b_), n_,
                   bound(window.first), bound(window.second), indices.first, indices.second,
                   std::ssize(isgn_), &m, w..., isgn_.data(), x_.data(), rows_, &solution_.report);
    });
  }

  Index n_, q_, rows_;  // the orders of A, of D if there is one, and of H
  std::vector<double> scales_;
  Buffer<Real> a_, b_, d_;
  const CommonOptions& options_;
  Console& console_;
  const char* activity_ = "solving";

  char jobx_ = 'V';
  std::vector<Scalar> w_;
  std::vector<Real> wi_;
  std::vector<bsda_int> isgn_;
  Buffer<Scalar> x_;
  Solution solution_;
  Index solution_offset_ = 0;  // the column of x_ for solution_.w[0]
};

template <class Real>
std::unique_ptr<Solver> create_in(Problem problem, const CommonOptions& options, Console& console) {
  if (problem.a.is_complex)
    return std::make_unique<TypedSolver<Real, true>>(std::move(problem), options, console);
  return std::make_unique<TypedSolver<Real, false>>(std::move(problem), options, console);
}

}  // namespace

std::unique_ptr<Solver> Solver::create(Problem problem, const CommonOptions& options, Console& console) {
  require_usage(options.accuracy >= 0 && std::isfinite(options.accuracy), "--accuracy must be 0 or positive");
  require_usage(!problem.is_general() || options.method != Method::doubling,
                "--method doubling needs H = [ A B ; -conj(B) -conj(A) ]");
  if (options.precision == Precision::full) return create_in<double>(std::move(problem), options, console);
  using Limits = std::numeric_limits<float>;
  const double scale = problem.sizes.largest;
  require_usage(scale <= Limits::max() && (scale == 0 || scale >= Limits::min() / Limits::epsilon()),
                join("--precision single cannot hold a matrix whose largest entry is ", scale));
  return create_in<float>(std::move(problem), options, console);
}

}  // namespace bsda::cli
