// The eigensolvers. The first axis of every array counts the problems.
#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>

#include "stack.hpp"

namespace binding {
namespace {

bsda_int order(const Input& stack) { return static_cast<bsda_int>(stack.shape(1)); }

// Returns use(w), or for a real problem use(wr, wi), from problem k on. All real parts come first.
template <class T, class Use>
auto with_stacked_values(const Output& w, std::size_t k, std::size_t order, Use use) {
  T* first = item<T>(w);
  return with_values(first == nullptr ? first : first + k * order, w.shape(0) * order, use);
}

Failure solve_subset(int layout, char jobx, char uplo, const Input& a, const Input& b, const Output& w,
                     const Output& sign, const Output& x, const Output& reports, char range,
                     std::array<double, 2> window, std::array<bsda_int, 2> indices, const Output& counts) {
  return with_type_of(a, [&]<class T>(T) {
    const std::size_t room = sign.shape(1);
    return Interpreter().for_each(a.shape(0), [&](std::size_t k) {
      return with_stacked_values<T>(w, k, room, [&](auto... values) {
        return BSDA_FOR(T, bsevx)(layout, jobx, range, uplo, order(a), item<const T>(a, k),
                                  leading(a, layout), item<const T>(b, k), leading(b, layout), window[0],
                                  window[1], indices[0], indices[1], static_cast<bsda_int>(room),
                                  item<bsda_int>(counts, k), values..., item<bsda_int>(sign, k),
                                  item<T>(x, k), leading(x, layout), report_for(reports, k));
      });
    });
  });
}

bsda_int step(const Input& stack) { return stack.shape(0) > 1 ? static_cast<bsda_int>(stack.stride(0)) : 0; }

Failure solve_all(int layout, char jobx, char uplo, const Input& a, const Input& b, const Output& w,
                  const Output& sign, const Output& x, const Output& reports) {
  return with_type_of(a, [&]<class T>(T) {
    return Interpreter().in_batches(
        a.shape(0), 2 * a.shape(1), [&](std::size_t k, bsda_int count, bsda_int* infos) {
          return with_stacked_values<T>(w, k, sign.shape(1), [&](auto... values) {
            return BSDA_FOR(T, bsevb)(layout, jobx, uplo, order(a), count, item<const T>(a, k),
                                      leading(a, layout), step(a), item<const T>(b, k), leading(b, layout),
                                      step(b), values..., item<bsda_int>(sign, k), item<T>(x, k),
                                      leading(x, layout), report_for(reports, k), infos);
          });
        });
  });
}

Failure solve_general(int layout, char jobx, char uplo, const Input& a, const Input& b, const Input& d,
                      const Output& w, const Output& sign, const Output& x, const Output& reports) {
  return with_type_of(a, [&]<class T>(T) {
    return Interpreter().in_batches(
        a.shape(0), sign.shape(1), [&](std::size_t k, bsda_int count, bsda_int* infos) {
          return with_stacked_values<T>(w, k, sign.shape(1), [&](auto... values) {
            return BSDA_FOR(T, bsgevb)(layout, jobx, uplo, order(a), order(d), count, item<const T>(a, k),
                                       leading(a, layout), step(a), item<const T>(b, k), leading(b, layout),
                                       step(b), item<const T>(d, k), leading(d, layout), step(d), values...,
                                       item<bsda_int>(sign, k), item<T>(x, k), leading(x, layout),
                                       report_for(reports, k), infos);
          });
        });
  });
}

struct Listener {
  Interpreter interpreter;
  nb::object callback;  // or None
};

int after_step(const bsda_progress* progress, void* context) {
  Listener& listener = *static_cast<Listener*>(context);
  if (listener.callback.is_none() && !listener.interpreter.is_due()) return 0;
  return static_cast<int>(listener.interpreter.interrupts([&] {
    return !listener.callback.is_none() &&
           nb::cast<bool>(
               listener.callback(progress->step, progress->norm_e, progress->norm_f, progress->distance));
  }));
}

Failure solve_by_doubling(int layout, char jobx, char uplo, const Input& a, const Input& b, const Output& w,
                          const Output& sign, const Output& x, const Output& reports, const Output& f,
                          std::array<double, 5> reals, std::array<std::int64_t, 4> integers,
                          const nb::tuple& callback) {
  Listener listener{{}, callback[0]};
  const bsda_options options{
      sizeof(bsda_options), reals[0],    reals[1],    reals[2],    reals[3],   reals[4],
      integers[0],          integers[1], integers[2], integers[3], after_step, &listener};
  return with_type_of(a, [&]<class T>(T) {
    return listener.interpreter.for_each(a.shape(0), [&](std::size_t k) {
      return with_stacked_values<T>(w, k, sign.shape(1), [&](auto... values) {
        return BSDA_FOR(T, bsdax)(layout, jobx, uplo, order(a), item<const T>(a, k), leading(a, layout),
                                  item<const T>(b, k), leading(b, layout), values..., item<bsda_int>(sign, k),
                                  item<T>(x, k), leading(x, layout), item<T>(f, k), leading(f, layout),
                                  &options, report_for(reports, k));
      });
    });
  });
}

Failure transitions(int layout, char convention, char uplo, const Input& a, const Input& b, const Input& d,
                    const Output& w, const Output& sign, const std::array<Output, 4>& out,
                    const Output& reports) {
  return with_type_of(a, [&]<class T>(T) {
    using C = ComplexOf<T>;
    return Interpreter().for_each(1, [&](std::size_t) {
      return with_values(item<T>(w), sign.shape(1), [&](auto... values) {
        return BSDA_FOR(T, bsevt)(layout, convention, uplo, order(a), static_cast<bsda_int>(d.shape(1)),
                                  item<const T>(a), leading(a, layout), item<const T>(b), leading(b, layout),
                                  item<const T>(d), leading(d, layout), values..., item<bsda_int>(sign),
                                  item<C>(out[0]), leading(out[0], layout), item<C>(out[1]),
                                  leading(out[1], layout), item<C>(out[2]), leading(out[2], layout),
                                  item<C>(out[3]), leading(out[3], layout), report_for(reports, 0));
      });
    });
  });
}

const Part solvers_part([](nb::module_& module) {
  module.def("transitions", &transitions);
  module.def("solve_general", &solve_general);
  module.def("solve_all", &solve_all);
  module.def("solve_subset", &solve_subset);
  module.def("solve_by_doubling", &solve_by_doubling);
});

}  // namespace
}  // namespace binding
