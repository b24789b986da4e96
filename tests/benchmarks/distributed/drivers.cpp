// BSDA's distributed solvers. PxBSEV runs as PxBSEVX with the range 'A', which also reports the path.
#include "bsda_mpi.h"
#include "distributed/solvers.hpp"

namespace bsda::bench {

template <class Function>
fortran::Routine* as_routine(Function* function) {
  return reinterpret_cast<fortran::Routine*>(function);
}

#define ROUTINE(name)                                                                         \
  fortran::pick<T>(as_routine(ps##name##_), as_routine(pd##name##_), as_routine(pc##name##_), \
                   as_routine(pz##name##_))

template <class T>
Run run_driver(const std::string& family, const DistributedProblem& problem, const Options& options) {
  using R = RealOf<T>;
  const Grid& grid = problem.a.grid;
  const Index n = problem.n, wanted = family == "bsevx" ? (n + 9) / 10 : n,
              capacity = std::min(wanted + 2, n);
  const Index dipoles = family == "bsevt" ? std::min<Index>(n, 3) : 0;
  Storage arguments, scratch;
  const auto in_precision = [&](const Distributed<Complex>& m) {
    if constexpr (std::is_same_v<T, Complex>) {
      return m;
    } else {
      const Distributed<T> result(grid, arguments, n, n);
      result.update([&](Index i, Index j, T) { return narrow<T>(ComplexOf<T>(*m.find(i, j))); });
      return result;
    }
  };
  const Distributed<T> a = in_precision(problem.a), b = in_precision(problem.b),
                       x(grid, arguments, 2 * n, dipoles > 0 ? 0 : capacity);
  std::vector<T> w(n), wi(n), d(n * dipoles);
  for (Index k = 0; k < std::ssize(d); ++k) d[k] = static_cast<R>(scrambled(k, 0, 1));
  std::vector<ComplexOf<T>> amplitudes(4 * d.size());
  std::vector<bsda_int> isgn(n), istat(BSDA_PARAM_LENGTH);
  std::vector<R> rstat(BSDA_PARAM_LENGTH);
  auto count = static_cast<bsda_int>(n);
  bsda_int info = 0, iwork = 0;
  R rwork = 0;

  const auto call = [&](T* work, Index length) {
    const auto with = [&](auto values, auto rest) {
      const auto blocks = std::tuple_cat(a.at(), b.at());
      const auto report = std::tuple(istat.data(), rstat.data());
      const auto part = [&](Index k) { return std::tuple(amplitudes.data() + k * n * dipoles, n); };
      if (family == "bsda")
        return scalapack(ROUTINE(bsda), 'V', 'L', n, blocks, values, x.at(), work, length, rest);
      if (family == "bsevt")
        return scalapack(ROUTINE(bsevt), 'C', 'L', n, dipoles, blocks, d.data(), n, values, part(0), part(1),
                         part(2), part(3), report, work, length, rest);
      scalapack(ROUTINE(bsevx), 'V', wanted < n ? 'I' : 'A', 'L', n, blocks, R(0), R(0), 1, wanted, capacity,
                &count, values, x.at(), report, work, length, rest);
    };
    if constexpr (is_complex<T>) {
      with(std::tuple(w.data(), isgn.data()), std::tuple(&rwork, 1, &iwork, 1, &info));
    } else {
      with(std::tuple(w.data(), wi.data(), isgn.data()), std::tuple(&iwork, 1, &info));
    }
  };
  const char* name = family == "bsev"    ? "BSEV"
                     : family == "bsda"  ? "BSDA"
                     : family == "bsevx" ? "BSEVX lowest tenth"
                                         : "BSEVT, three dipoles";
  Row row{.solver = formatted("P%s%s", precision_letter<T>().c_str(), name),
          .is_ours = true,
          .roundoff = unit_roundoff<T>};
  T length{};
  call(&length, -1);
  if (info == 0) {
    const auto work = scratch.array<T>(static_cast<Index>(std::real(length)));
    row.workspace = total_squares(grid, scratch, n) * sizeof(Complex) / sizeof(T);
    row.seconds = best_parallel_time(options, [&] { call(work.data(), std::ssize(work)); });
  }
  row.failure = failure_of(info);
  bsda_report report{};
  report.path = istat[0], report.core_order = istat[7], report.refinements = istat[5];
  if (family != "bsda") row.path = path_name(report);
  if (dipoles > 0) {  // without eigenvectors, the residual is from the report
    row.accuracy.residual = rstat[1], row.peak_mebibytes = largest_of_ranks(peak_mebibytes());
    return {row};
  }
  std::vector<Complex> values(std::min<Index>(count, capacity));
  for (std::size_t j = 0; j < values.size(); ++j) values[j] = Complex(w[j]) + Complex(0, 1) * Complex(wi[j]);
  return gathered(row, n, values, x);
}

#define INSTANTIATE(T) \
  template Run run_driver<T>(const std::string&, const DistributedProblem&, const Options&);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda::bench
