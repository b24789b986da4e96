// The arguments of the spectra routines in one place, and their calls through each interface.
#pragma once

#include <gtest/gtest.h>

#include <limits>
#include <tuple>
#include <vector>

#include "bsda.h"
#include "dense/fortran_call.hpp"
#include "support/solvers.hpp"

extern "C" bsda::fortran::Routine sbswgt_, dbswgt_, cbswgt_, zbswgt_, sbsdos_, dbsdos_, cbsdos_, zbsdos_,
    sbsabs_, dbsabs_, cbsabs_, zbsabs_, sbsrsp_, dbsrsp_, cbsrsp_, zbsrsp_;

namespace bsda::spectra_test {

using Wide = std::complex<double>;
using Precisions = ::testing::Types<float, double, std::complex<float>, std::complex<double>>;

enum class Interface { fortran, columns, rows };
constexpr std::array interfaces{Interface::fortran, Interface::columns, Interface::rows};

// A matrix in the interface's layout. It starts as NaN, and its padding stays so.
template <class T>
struct Table {
  Table(Interface interface, Index rows, Index cols)
      : by_rows(interface == Interface::rows),
        ld((by_rows ? cols : rows) + 1),
        entries(ld * (by_rows ? rows : cols), std::numeric_limits<RealOf<T>>::quiet_NaN()) {}

  T& operator()(Index i, Index j = 0) { return entries[by_rows ? i * ld + j : i + j * ld]; }
  T* data() { return entries.empty() ? nullptr : entries.data(); }
  Index written() const {
    return std::ranges::count_if(entries, [](T entry) { return !std::isnan(std::real(entry)); });
  }

  bool by_rows;
  bsda_int ld;
  std::vector<T> entries;
};

template <class T>
struct Request {
  using Real = RealOf<T>;
  using Complex = ComplexOf<T>;

  Request(Interface through, bsda_int order, bsda_int dipoles, bsda_int frequencies)
      : interface(through), n(order), m(order), nd(dipoles), nw(frequencies) {}

  Interface interface;
  bsda_int n, m, nd, nw;
  int layout = interface == Interface::rows ? BSDA_ROW_MAJOR : BSDA_COL_MAJOR;
  char jobx = 'A', conv = 'M', shape = 'G';
  Real width = 1;
  std::vector<Complex> w = std::vector<Complex>(n), z = std::vector<Complex>(nw);
  std::vector<bsda_int> isgn = std::vector<bsda_int>(n);
  std::vector<Real> omega = std::vector<Real>(nw);
  Table<T> x{interface, 2 * n, 2 * n}, d{interface, n, nd};
  Table<Complex> f{interface, n, nd}, r{interface, nw, nd};
  Table<Real> s{interface, nw, nd}, dos{Interface::columns, nw, 1};

  bsda_int weights() {
    return call(BSDA_BY_PRECISION(T, bswgt), std::tuple(layout),
                support::by_precision<T>(sbswgt_, dbswgt_, cbswgt_, zbswgt_),
                std::tuple(jobx, conv, n, m, nd),
                std::tuple(isgn.data(), x.data(), x.ld, d.data(), d.ld, f.data(), f.ld));
  }

  bsda_int density() {
    return call(BSDA_BY_PRECISION(T, bsdos), std::tuple(),
                support::by_precision<T>(sbsdos_, dbsdos_, cbsdos_, zbsdos_), std::tuple(shape, n, m),
                std::tuple(width, nw, omega.data(), dos.data()));
  }

  bsda_int absorption() {
    return call(BSDA_BY_PRECISION(T, bsabs), std::tuple(layout),
                support::by_precision<T>(sbsabs_, dbsabs_, cbsabs_, zbsabs_), std::tuple(shape, m, nd),
                std::tuple(f.data(), f.ld, width, nw, omega.data(), s.data(), s.ld));
  }

  bsda_int response() {
    return call(BSDA_BY_PRECISION(T, bsrsp), std::tuple(layout),
                support::by_precision<T>(sbsrsp_, dbsrsp_, cbsrsp_, zbsrsp_), std::tuple(m, nd),
                std::tuple(f.data(), f.ld, nw, z.data(), r.data(), r.ld));
  }

  // Runs the action on W, or on WR and WI, and keeps what it writes there.
  bsda_int with_eigenvalues(auto action) {
    if constexpr (is_complex<T>) {
      return action(w.data());
    } else {
      std::vector<Real> wr, wi;
      for (const Complex value : w) wr.push_back(value.real()), wi.push_back(value.imag());
      const bsda_int info = action(wr.data(), wi.data());
      for (std::size_t j = 0; j < w.size(); ++j) w[j] = {wr[j], wi[j]};
      return info;
    }
  }

 private:
  // The eigenvalues stand between `before` and `after`.
  bsda_int call(auto c_function, auto c_only, fortran::Routine* routine, auto before, auto after) {
    return with_eigenvalues([&](auto... values) -> bsda_int {
      const auto arguments = std::tuple_cat(before, std::tuple(values...), after);
      if (interface != Interface::fortran) return std::apply(c_function, std::tuple_cat(c_only, arguments));
      return std::apply([&](auto... each) { return fortran::call_for_info(routine, each...); }, arguments);
    });
  }
};

}  // namespace bsda::spectra_test
