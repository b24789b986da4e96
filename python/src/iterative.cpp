// The solvers without the matrix. Their callbacks lend the library's buffers to Python functions.
#include <nanobind/stl/array.h>

#include "stack.hpp"

namespace binding {
namespace {

// A view that is valid during the call alone.
template <class T>
nb::object lent(T* data, bsda_int rows, bsda_int cols) {
  const nb::capsule no_owner(data, [](void*) noexcept {});
  return nb::cast(
      nb::ndarray<nb::numpy, T>(data, {std::size_t(rows), std::size_t(cols)}, no_owner, {1, rows}));
}

// The operator as the package hands it over. Each function may be None, the product if there are blocks.
struct Callbacks {
  Interpreter interpreter;
  nb::object product, precondition, monitor;
  int layout = 0;
  char uplo = 0;
  Input a, b;

  explicit Callbacks(const nb::tuple& parts) : product(parts[0]), precondition(parts[1]), monitor(parts[2]) {
    if (!product.is_none()) return;
    a = nb::cast<Input>(parts[3]), b = nb::cast<Input>(parts[4]);
    layout = nb::cast<int>(parts[5]), uplo = nb::cast<char>(parts[6]);
  }

  template <class T>
  bsda_int multiply(bsda_int n, bsda_int mu, bsda_int mv, T* u, T* v, T* p, T* q) const {
    return BSDA_FOR(T, bsmul)(layout, uplo, n, item<const T>(a), leading(a, layout), item<const T>(b),
                              leading(b, layout), mu, mv, u, v, p, q);
  }

  // Calls task() with the GIL, and returns the flag.
  template <class Task>
  int in_python(Task task) {
    return static_cast<int>(interpreter.interrupts([&] { return task(), false; }));
  }
};

template <class T>
int product(bsda_int n, bsda_int mu, bsda_int mv, T* u, T* v, T* p, T* q, void* context) {
  Callbacks& self = *static_cast<Callbacks*>(context);
  if (!self.product.is_none())
    return self.in_python(
        [&] { self.product(lent(u, n, mu), lent(v, n, mv), lent(p, n, mu), lent(q, n, mv)); });
  if (self.interpreter.is_due() && self.in_python([] {}) != 0) return 1;
  return self.multiply(n, mu, mv, u, v, p, q);
}

template <class T>
int precondition(bsda_int n, bsda_int m, const RealOf<T>* shifts, T* z, void* context) {
  Callbacks& self = *static_cast<Callbacks*>(context);
  return self.in_python([&] { self.precondition(lent(z, n, m), lent(shifts, m, 1)); });
}

int monitor(bsda_int step, bsda_int products, bsda_int m, const double* wr, const double* wi,
            const double* errors, void* context) {
  Callbacks& self = *static_cast<Callbacks*>(context);
  return static_cast<int>(self.interpreter.interrupts([&] {
    return nb::cast<bool>(self.monitor(step, products, lent(wr, m, 1), lent(wi, m, 1), lent(errors, m, 1)));
  }));
}

using Limits = std::array<std::int64_t, 3>;

bsda_iteration iteration_for(const Limits& limits, const Callbacks& callbacks) {
  return {sizeof(bsda_iteration),
          limits[0],
          limits[1],
          limits[2],
          callbacks.monitor.is_none() ? nullptr : monitor,
          nullptr,
          nullptr,
          0};
}

// Returns INFO and the number of results.
nb::tuple solve_lowest(const nb::tuple& parts, const Input& diagonal, const Limits& limits, bsda_int k,
                       double tol, double above, bsda_int start_count, const Output& w, const Output& sign,
                       const Output& x, const Output& residuals, const Output& reports) {
  Callbacks callbacks(parts);
  const bsda_iteration options = iteration_for(limits, callbacks);
  bsda_int count = 0;
  const Failure failure = with_type_of(Input(x), [&]<class T>(T) {
    using R = RealOf<T>;
    return callbacks.interpreter.for_each(1, [&](std::size_t) {
      return with_values(item<T>(w), sign.shape(0), [&](auto... values) {
        return BSDA_FOR(T, bsevi)('S', static_cast<bsda_int>(diagonal.shape(0)), product<T>,
                                  callbacks.precondition.is_none() ? nullptr : precondition<T>, &callbacks,
                                  item<const R>(diagonal), k, tol, above, start_count, &count, values...,
                                  item<bsda_int>(sign), item<T>(x), leading(x, BSDA_COL_MAJOR),
                                  item<R>(residuals), &options, report_for(reports, 0));
      });
    });
  });
  return nb::make_tuple(failure.first, count);
}

// Returns INFO.
bsda_int solve_response(const nb::tuple& parts, const Input& diagonal, const Limits& limits, char jobx,
                        char conv, const Input& d, const Input& z, double tol, const Output& tensor,
                        const Output& errors, const Output& x, const Output& reports) {
  Callbacks callbacks(parts);
  const bsda_iteration options = iteration_for(limits, callbacks);
  const Failure failure = with_type_of(d, [&]<class T>(T) {
    using R = RealOf<T>;
    using C = ComplexOf<T>;
    return callbacks.interpreter.for_each(1, [&](std::size_t) {
      return BSDA_FOR(T, bsrsi)('S', static_cast<bsda_int>(d.shape(0)), product<T>,
                                callbacks.precondition.is_none() ? nullptr : precondition<T>, &callbacks,
                                item<const R>(diagonal), jobx, conv, static_cast<bsda_int>(d.shape(1)),
                                item<const T>(d), leading(d, BSDA_COL_MAJOR),
                                static_cast<bsda_int>(z.shape(0)), item<const C>(z), tol, item<C>(tensor),
                                leading(tensor, BSDA_COL_MAJOR), item<R>(errors), item<C>(x),
                                leading(x, BSDA_COL_MAJOR), &options, report_for(reports, 0));
    });
  });
  return failure.first;
}

// Returns INFO. w has the shape of f.
bsda_int lanczos(const nb::tuple& parts, const Limits& limits, char job, char conv, const Input& d,
                 bsda_int steps, double width, double emax, double tol, const Output& counts, const Output& w,
                 const Output& f, const Output& errors, const Output& vectors, const Output& coefficients,
                 const Output& reports) {
  Callbacks callbacks(parts);
  const bsda_iteration options = iteration_for(limits, callbacks);
  const Failure failure = with_type_of(d, [&]<class T>(T) {
    return callbacks.interpreter.for_each(1, [&](std::size_t) {
      return with_values(item<T>(w), f.size(), [&](auto... values) {
        return BSDA_FOR(T, bslan)('S', static_cast<bsda_int>(d.shape(0)), product<T>, &callbacks, job, conv,
                                  static_cast<bsda_int>(f.shape(1)), item<const T>(d),
                                  leading(d, BSDA_COL_MAJOR), steps, width, emax, tol, item<bsda_int>(counts),
                                  values..., item<ComplexOf<T>>(f), leading(f, BSDA_COL_MAJOR),
                                  item<RealOf<T>>(errors), item<T>(vectors), leading(vectors, BSDA_COL_MAJOR),
                                  item<double>(coefficients), leading(coefficients, BSDA_COL_MAJOR), &options,
                                  report_for(reports, 0));
      });
    });
  });
  return failure.first;
}

// The first mu columns of z are u, and the others v.
void multiply_stored(const nb::tuple& parts, bsda_int mu, const Output& z, const Output& image) {
  const Callbacks blocks(parts);
  const auto n = static_cast<bsda_int>(z.shape(0)), mv = static_cast<bsda_int>(z.shape(1)) - mu;
  with_type_of(Input(z), [&]<class T>(T) {
    const WithoutGil released;
    T *u = item<T>(z), *p = item<T>(image);
    return blocks.multiply(n, mu, mv, u, u + std::int64_t{n} * mu, p, p + std::int64_t{n} * mu);
  });
}

const Part iterative_part([](nb::module_& module) {
  module.def("solve_lowest", &solve_lowest);
  module.def("solve_response", &solve_response);
  module.def("lanczos", &lanczos);
  module.def("multiply_stored", &multiply_stored);
});

}  // namespace
}  // namespace binding
