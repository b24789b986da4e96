// Weights and curves of one problem. The curves take double precision, and matrices in C order.
#include "binding.hpp"

namespace binding {
namespace {

using Complex = std::complex<double>;

template <class Array>
bsda_int length(const Array& array, std::size_t axis = 0) {
  return static_cast<bsda_int>(array.shape(axis));
}

bsda_int amplitudes(int layout, char jobx, char convention, const Input& w, const Input& sign, const Input& x,
                    const Input& d, const Output& left, const Output& right) {
  return with_type_of(x, [&]<class T>(T) {
    return with_values(item<const T>(w), sign.shape(0), [&](auto... values) {
      return BSDA_FOR(T, bsamp)(layout, jobx, convention, length(d), length(sign), length(d, 1), values...,
                                item<const bsda_int>(sign), item<const T>(x), leading(x, layout),
                                item<const T>(d), leading(d, layout), item<ComplexOf<T>>(left),
                                leading(left, layout), item<ComplexOf<T>>(right), leading(right, layout));
    });
  });
}

bsda_int tensor(const Input& w, const Input& left, const Input& right, const Input& p1, const Input& p2,
                const Input& z, const Output& out) {
  const bsda_int ld = leading(left, BSDA_ROW_MAJOR);
  return bsda_zbsten(BSDA_ROW_MAJOR, 'V', length(w), length(left, 1), item<const Complex>(w),
                     item<const Complex>(left), ld, item<const Complex>(right), ld, item<const Complex>(p1),
                     ld, item<const Complex>(p2), ld, length(z), item<const Complex>(z), item<Complex>(out),
                     leading(out, BSDA_ROW_MAJOR));
}

bsda_int dos(char shape, bsda_int n, const Input& w, double width, const Input& omega, const Output& out) {
  return bsda_zbsdos(shape, n, length(w), item<const Complex>(w), width, length(omega),
                     item<const double>(omega), item<double>(out));
}

bsda_int absorption(char shape, const Input& w, const Input& f, double width, const Input& omega,
                    const Output& out) {
  return bsda_zbsabs(BSDA_ROW_MAJOR, shape, length(w), length(f, 1), item<const Complex>(w),
                     item<const Complex>(f), leading(f, BSDA_ROW_MAJOR), width, length(omega),
                     item<const double>(omega), item<double>(out), leading(out, BSDA_ROW_MAJOR));
}

bsda_int response(const Input& w, const Input& f, const Input& z, const Output& out) {
  return bsda_zbsrsp(BSDA_ROW_MAJOR, length(w), length(f, 1), item<const Complex>(w), item<const Complex>(f),
                     leading(f, BSDA_ROW_MAJOR), length(z), item<const Complex>(z), item<Complex>(out),
                     leading(out, BSDA_ROW_MAJOR));
}

const Part spectra_part([](nb::module_& module) {
  const nb::call_guard<WithoutGil> released;
  module.def("amplitudes", &amplitudes, released);
  module.def("tensor", &tensor, released);
  module.def("dos", &dos, released);
  module.def("absorption", &absorption, released);
  module.def("response", &response, released);
});

}  // namespace
}  // namespace binding
