// The seeded cases of the property test of xBSRSI and xBSLAN.
#include <sstream>

#include "support/contract.hpp"
#include "support/matrix_free/kinds.hpp"
#include "support/matrix_free/response.hpp"
#include "support/transitions.hpp"

namespace support {
namespace {

// A problem with dipoles as precision T sees them, and its solution by ZBSEVT.
template <class T>
struct Setting {
  static constexpr bool is_single = unit_roundoff<T> > 1e-10;

  Generator random;
  Problem problem;
  ResponseCall call;
  Transitions exact;
  std::ostringstream description;

  Setting(const Family& kind, long number, int max_order)
      : random(number, !is_complex<T>), problem(rounded<T>(kind.make(random, random.integer(1, max_order)))) {
    const Matrix normal = random.normal(problem.order(), random.integer(1, 4));
    call.d = convert<Complex>(convert<T>(tabulate(normal.rows, normal.cols, [&](bsda_int i, bsda_int k) {
      return normal(i, k) / (0.1 + std::abs(problem.a(i, i)));
    })));
    call.conv = random.integer(0, 1) == 0 ? 'M' : 'C';
    call.jobp = random.integer(0, 7) == 0 ? 'H' : 'S';
    call.tol = std::pow(10, -random.uniform(2, is_single ? 3 : 8));
    if (random.integer(0, 4) == 0) call.options.max_block = random.integer(1, 6);
    exact = solve_transitions<Complex>(problem, call.d, call.conv);
    description << "case " << number << ", " << kind.name << ", n = " << problem.order() << ", "
                << call.d.cols << " dipoles, " << call.conv << ", tol = " << call.tol;
  }

  // From a bright line down to a broad band. Single precision cannot resolve the sharpest.
  double width() { return std::pow(10, -random.uniform(1, is_single ? 1.7 : 2.5)); }
};

// Static, imaginary, a damped band, the same in any quadrant, or undamped among the lowest modes.
template <class T>
std::vector<Complex> frequencies(Setting<T>& setting, const Family& kind) {
  Generator& random = setting.random;
  const int style = random.integer(0, 5), count = random.integer(1, style == 5 ? 4 : 60);
  const bool has_pole_at_0 = kind.name == std::string("Goldstone");
  const double top = kind.name == std::string("edge") ? setting.exact.w.back().real() : 1.5;
  const double width = setting.width() * std::max(1.0, top / 5), last = top - random.uniform(0, 1.2),
               span = random.uniform(0.05, 0.6);
  setting.description << ", " << count << " frequencies of style " << style << ", width " << width;
  std::vector<Complex> z;
  for (int i = 0; i < count; ++i) {
    const Complex damped(last - span * i / count, width),
        imaginary(0, 0.05 * std::pow(1000, double(i) / count));
    const Complex anywhere(random.uniform(-top, top),
                           width * random.uniform(1, 10) * (random.integer(0, 1) - 0.5) * 2);
    const std::array choices{i == 0 && !has_pole_at_0 ? 0 : imaginary, imaginary, damped, damped, anywhere,
                             Complex(random.uniform(0.02, 0.3))};
    z.emplace_back(std::complex<RealOf<T>>(choices[style]));
  }
  return style == 0 && count > 30 && !has_pole_at_0 ? std::vector<Complex>{0} : z;
}

template <class T>
ResponseCase response_case(const Family& kind, long number, int max_order) {
  Setting<T> setting(kind, number, max_order);
  auto& [random, problem, call, exact, description] = setting;
  call.z = frequencies(setting, kind);
  call.diagonal = rough_diagonal(problem, kind.name == std::string("edge") ? edge : 0, random);
  if (random.integer(0, 3) == 0) call.options.max_vectors = 16 * call.d.cols + random.integer(160, 400);
  description << ", vectors = " << call.options.max_vectors;

  const ResponseResult result = solve_response<T>(problem, call);
  ResponseCase outcome{kind.name, description.str(), result.info, result.products};
  double size = 0;
  for (std::size_t i = 0; i < call.z.size(); ++i) {
    const Matrix due = exact.response(call.z[i]);
    const double error = largest_modulus(combination(1, result.tensors[i], -1, due));
    // xBSEVT has its own rounding errors.
    const double doubt = 1e-12 * largest_modulus(due);
    outcome.error_over_estimate = std::max(error / (result.errors[i] + doubt), outcome.error_over_estimate);
    outcome.error_over_tol = std::max(error, outcome.error_over_tol);
    size = std::max(size, largest_modulus(due));
  }
  outcome.error_over_tol /= size * call.tol;
  return outcome;
}

template <class T>
ResponseCase lanczos_case(const Family& kind, long number, int max_order) {
  Setting<T> setting(kind, number, max_order);
  auto& [random, problem, call, exact, description] = setting;
  const double top = exact.w.back().real();
  call.width = RealOf<T>(setting.width() * std::max(top, 1.0) / 1.5);
  call.emax = random.integer(0, 2) == 0 ? random.uniform(0.3, 1) * std::max(top, 1.0) : 0;
  constexpr double least_tol = 1e-7;  // as the manual says
  call.tol = std::max(call.tol, least_tol);
  const bool has_fixed_steps = random.integer(0, 2) == 0;
  call.steps = has_fixed_steps ? random.integer(5, 100) : 8 * max_order;
  if (has_fixed_steps) call.tol = 0;
  description << ", steps = " << call.steps << ", width " << call.width << ", emax = " << call.emax;

  const LanczosResult result = solve_lanczos<T>(problem, call);
  ResponseCase outcome{kind.name, description.str(), result.info, result.products};
  std::vector<double> errors(call.d.cols), sizes(call.d.cols);
  const double last = call.emax > 0 ? call.emax : top + call.width;
  const int points = static_cast<int>(4 * last / call.width) + 1;
  for (int i = 0; i <= points; ++i) {
    const Complex z(last * i / points, call.width);
    const Matrix due = exact.response(z);
    for (bsda_int k = 0; k < call.d.cols; ++k) {
      errors[k] = std::max(std::abs(result.response(k, z) - due(k, k)), errors[k]);
      sizes[k] = std::max(sizes[k], std::abs(due(k, k)));
    }
  }
  for (bsda_int k = 0; k < call.d.cols; ++k) {
    const double error = errors[k] / sizes[k];
    outcome.error_over_estimate = std::max(error / (result.errors[k] + 1e-12), outcome.error_over_estimate);
    if (!has_fixed_steps) outcome.error_over_tol = std::max(error / call.tol, outcome.error_over_tol);
  }
  return outcome;
}

const Family& kind_of(long number) { return operator_kinds()[number / 4 % operator_kinds().size()]; }

}  // namespace

ResponseCase run_response_case(long number, int max_order) {
  constexpr std::array runs{response_case<float>, response_case<double>, response_case<std::complex<float>>,
                            response_case<Complex>};
  return runs[number % 4](kind_of(number), number, max_order);
}

ResponseCase run_lanczos_case(long number, int max_order) {
  constexpr std::array runs{lanczos_case<float>, lanczos_case<double>, lanczos_case<std::complex<float>>,
                            lanczos_case<Complex>};
  return runs[number % 4](kind_of(number), number, max_order);
}

}  // namespace support
