#include "cli/read/symmetry.hpp"

#include <iomanip>
#include <limits>
#include <numeric>
#include <vector>

namespace bsda::cli {
namespace {

// Visits (i, j) for i >= j, in tiles that keep both it and (j, i) in the cache.
template <class Visit>
inline void for_lower_triangle(Index n, Visit visit) {
  constexpr Index tile = 16;
  for (Index left = 0; left < n; left += tile) {
    for (Index top = left; top < n; top += tile) {
      for (Index j = left; j < std::min(left + tile, n); ++j) {
        for (Index i = std::max(top, j); i < std::min(top + tile, n); ++i) visit(i, j);
      }
    }
  }
}

Complex mirrored(Complex z, Role role) { return role == Role::b ? z : std::conj(z); }

// The largest difference between two entries that should be equal, and its place.
struct Defect {
  double size = 0;
  Index i = 0;
  Index j = 0;

  void include(Complex difference, Index row, Index col) {
    if (magnitude(difference) > size) *this = {magnitude(difference), row, col};
  }
};

struct Survey {
  double diagonal = 0, lower = 0, upper = 0;  // the largest entry of each part
  double least_diagonal = HUGE_VAL;
  Defect off_diagonal, on_diagonal;
  Complex checksum;  // NaN and Inf show in it

  double largest() const { return std::max({diagonal, lower, upper}); }
  EntrySizes sizes() const { return {largest(), std::max(lower, upper), least_diagonal}; }
  Defect defect() const { return off_diagonal.size > on_diagonal.size ? off_diagonal : on_diagonal; }

  AsymmetryLimits limits(EntrySizes all) const {
    all.include(sizes());
    return asymmetry_limits(std::max(lower, upper), all, std::numeric_limits<double>::epsilon());
  }
};

Survey survey(const Matrix& matrix, Role role) {
  Survey found;
  for_lower_triangle(matrix.rows, [&](Index i, Index j) {
    const Complex below = matrix.get(i, j);
    const Complex above = matrix.get(j, i);
    found.checksum += below - above;
    if (i == j) {
      found.diagonal = std::max(found.diagonal, magnitude(below));
      if (role != Role::b && below != 0.0)
        found.least_diagonal = std::min(found.least_diagonal, magnitude(below));
      found.on_diagonal.include(below - mirrored(below, role), i, j);
    } else {
      found.lower = std::max(found.lower, magnitude(below));
      found.upper = std::max(found.upper, magnitude(above));
      found.off_diagonal.include(below - mirrored(above, role), i, j);
    }
  });
  return found;
}

// The largest entry of the upper half of H, and how far the lower half is from sign * conj([ B A ]).
std::pair<double, Defect> survey_halves(const Matrix& h, double sign) {
  const Index n = h.rows / 2;
  double largest = 0;
  Defect defect;
  for (Index outer = 0; outer < (h.by_columns ? 2 * n : n); ++outer) {
    for (Index inner = 0; inner < (h.by_columns ? n : 2 * n); ++inner) {
      const Index i = h.by_columns ? inner : outer;
      const Index j = h.by_columns ? outer : inner;
      const Index opposite = j < n ? j + n : j - n;
      largest = std::max(largest, magnitude(h.get(i, j)));
      defect.include(h.get(i + n, opposite) - sign * std::conj(h.get(i, j)), i + n, opposite);
    }
  }
  return {largest, defect};
}

bool has_halves(const Matrix& h, double sign) {
  if (h.rows % 2 != 0) return false;
  const auto [largest, defect] = survey_halves(h, sign);
  return defect.size <= slight_asymmetry * largest;
}

bool is_noticeable(const Defect& defect, double scale) {
  // Sums in another order differ by about this much, which deserves no warning.
  constexpr double rounding = 64 * std::numeric_limits<double>::epsilon();
  return defect.size > rounding * scale;
}

std::string entry(const Matrix& matrix, Index i, Index j) {
  const Complex z = matrix.get(i, j);
  return join("entry (", i + 1, ", ", j + 1, ") is ", matrix.is_complex ? join(z) : join(z.real()));
}

std::string likely_mix_up(const Matrix& matrix, Role role) {
  if (has_halves(matrix, -1)) return "It has the form of the whole H: pass it as the only matrix";
  if (has_structure(matrix, role == Role::b ? Role::a : Role::b, 0)) {
    return role != Role::b ? "It is symmetric, as B should be: are A and B swapped?"
                           : "It is Hermitian, as A should be: are A and B swapped? For H = [ A B ; -B -A ], "
                             "give A again as a third matrix";
  }
  return join(
      "If only one triangle is valid, name it with --triangle; if not, check the order of the indices",
      role == Role::b ? ". A periodic system at finite momentum has such a B, and needs D as a third matrix"
                      : "");
}

std::string_view adjective(Role role) { return role == Role::b ? "symmetric" : "Hermitian"; }
char letter(Role role) { return "ABDH"[static_cast<int>(role)]; }

[[noreturn]] void fail_asymmetric(const Source& source, const Matrix& matrix, Role role,
                                  const Defect& defect) {
  source.fail(letter(role), " is not ", adjective(role), ": ", entry(matrix, defect.i, defect.j),
              defect.i == defect.j ? ", which is not real" : ", but " + entry(matrix, defect.j, defect.i),
              ". ", likely_mix_up(matrix, role));
}

// Decides which part of an asymmetric matrix counts, and says so.
Triangle judge(const Source& source, const Matrix& matrix, Role role, const Survey& found, Triangle triangle,
               const EntrySizes& known) {
  const bool is_automatic = triangle == Triangle::automatic;
  const bool one_triangle = is_automatic && (found.lower == 0) != (found.upper == 0);
  const Defect defect = one_triangle ? found.on_diagonal : found.defect();
  if (is_automatic && defect.size > found.limits(known).slight) fail_asymmetric(source, matrix, role, defect);

  if (one_triangle) {
    source.warn("only the ", found.upper == 0 ? "lower" : "upper", " triangle of ", letter(role),
                " is filled; the other is taken from it");
  }
  if (defect.size > found.limits(known).negligible) {
    source.warn(letter(role), " is not quite ", adjective(role), ", and is symmetrised: the asymmetry is ",
                std::scientific, std::setprecision(1), defect.size, " at (", defect.i + 1, ", ", defect.j + 1,
                "), or ", defect.size / found.largest(), " of its largest entry");
  }
  return !one_triangle ? Triangle::mean : found.upper == 0 ? Triangle::lower : Triangle::upper;
}

// Rewrites the matrix by columns from that part.
void fill_from(Triangle triangle, Matrix& matrix, Role role) {
  const Index n = matrix.rows;
  for_lower_triangle(n, [&](Index i, Index j) {
    const Complex below = matrix.get(i, j);
    const Complex above = mirrored(matrix.get(j, i), role);
    const bool takes_mean = i == j || triangle == Triangle::mean;
    const Complex z = takes_mean ? (below == above ? below : 0.5 * below + 0.5 * above)
                                 : (triangle == Triangle::lower ? below : above);
    matrix.set(j + i * n, mirrored(z, role));
    matrix.set(i + j * n, z);
  });
  matrix.by_columns = true;
}

}  // namespace

void require_finite(const Source& source, const Matrix& matrix, Triangle part) {
  for (Index k = 0; k < matrix.values.size(); ++k) {
    if (std::isfinite(matrix.values[k])) continue;
    const Index position = k / matrix.parts();
    const Index i = matrix.by_columns ? position % matrix.rows : position / matrix.cols;
    const Index j = matrix.by_columns ? position / matrix.rows : position % matrix.cols;
    if ((part == Triangle::lower && i < j) || (part == Triangle::upper && i > j)) continue;
    if (std::bit_cast<std::uint64_t>(matrix.values[k]) == missing_bits)
      source.fail("row ", i + 1, ", column ", j + 1,
                  " is missing: it was not written, or its source is gone. If the writer skipped a triangle, "
                  "name the other with --uplo");
    source.fail("row ", i + 1, ", column ", j + 1, " is ", std::isnan(matrix.values[k]) ? "NaN" : "Inf");
  }
}

bool has_structure(const Matrix& matrix, Role role, double scale) {
  if (role == Role::h) return has_halves(matrix, -1) || general_split(matrix) > 0;
  const Survey found = survey(matrix, role);
  return found.defect().size <= found.limits({scale, 0, scale > 0 ? scale : HUGE_VAL}).slight;
}

void symmetrise(const Source& source, Matrix& matrix, Role role, Triangle triangle, EntrySizes& sizes) {
  if (triangle == Triangle::lower || triangle == Triangle::upper) {
    require_finite(source, matrix, triangle);
    fill_from(triangle, matrix, role);
  }
  const Survey found = survey(matrix, role);
  if (!std::isfinite(found.checksum.real() + found.checksum.imag())) require_finite(source, matrix);
  if (found.defect().size > 0) fill_from(judge(source, matrix, role, found, triangle, sizes), matrix, role);

  // The rows of a Hermitian matrix are the conjugates of its columns.
  if (role != Role::b && matrix.is_complex && !matrix.by_columns) {
    for (Index k = 1; k < matrix.values.size(); k += 2) matrix.values[k] = -matrix.values[k];
  }
  matrix.by_columns = true;
  sizes.include(found.sizes());
}

void require_block_structure(const Source& source, const Matrix& h) {
  constexpr std::string_view expected =
      "a single file must hold H = [ A B ; -conj(B) -conj(A) ], or [ A B ; -B^H -D ]";
  if (h.rows % 2 != 0)
    source.fail(expected, ", but its order, ", h.rows,
                ", is odd, and no order of A stands out. Is the file of B missing? Otherwise give that order "
                "with --split");
  const auto [largest, defect] = survey_halves(h, -1);
  const Index n = h.rows / 2;
  if (!has_halves(h, -1)) {
    source.fail(
        expected, ", but ", entry(h, defect.i, defect.j), " and ",
        entry(h, defect.i - n, (defect.j + n) % (2 * n)), ". ",
        has_halves(h, 1)
            ? "It holds [ A B ; conj(B) conj(A) ]: negate its lower half"
            : "Is this A alone, with the file of B missing? Otherwise give the order of A with --split");
  }
  if (is_noticeable(defect, largest)) {
    source.warn("the lower half of H is off by ", defect.size, " at (", defect.i + 1, ", ", defect.j + 1,
                "); A and B are taken from the upper half. --split ", n,
                " keeps the lower block as a D of its own");
  }
}

// Entries (i, j) and (j, i) are conjugate within a block, and opposite to that across the two. The best split
// has the least sum of what each pair misses.
Index general_split(const Matrix& h) {
  constexpr double explained_share = 0.9;   // of the asymmetry: a true split explains all but noise
  constexpr double least_asymmetry = 1e-9;  // of the largest entry: with less, H is Hermitian but for noise
  if (h.rows < 2 || has_halves(h, -1)) return 0;
  std::vector<double> gain(h.rows + 1);
  double total = 0;
  for_lower_triangle(h.rows, [&](Index i, Index j) {
    const Complex below = h.get(i, j), above = std::conj(h.get(j, i));
    const double change = magnitude(below - above) - magnitude(below + above);
    total += magnitude(below - above);
    gain[j + 1] += change, gain[i + 1] -= change;
  });
  std::partial_sum(gain.begin(), gain.end(), gain.begin());
  const auto best = std::max_element(gain.begin() + 1, gain.end() - 1);
  const bool is_unique = std::count(gain.begin(), gain.end(), *best) == 1;
  return is_unique && *best > explained_share * total && total > least_asymmetry * h.largest()
             ? best - gain.begin()
             : 0;
}

void require_general_structure(const Source& source, const Matrix& h, Index p) {
  if (p >= h.rows) source.fail("--split must be below the order of H, which is ", h.rows);
  Defect defect;
  double coupling = 0;
  for (Index j = 0; j < p; ++j) {
    for (Index i = p; i < h.rows; ++i) {
      defect.include(h.get(i, j) + std::conj(h.get(j, i)), i, j);
      coupling = std::max(coupling, magnitude(h.get(j, i)));
    }
  }
  constexpr double rounding_floor = 1e-12;  // of the largest entry: allowed even where B is 0
  const double largest = h.largest();
  if (defect.size > std::min(slight_asymmetry * largest,
                             slight_off_diagonal_asymmetry * coupling + rounding_floor * largest)) {
    source.fail("H must be [ A B ; -B^H -D ] with A of order ", p, ", but ", entry(h, defect.i, defect.j),
                " and ", entry(h, defect.j, defect.i));
  }
  if (is_noticeable(defect, largest)) {
    source.warn("the lower left block of H is off by ", defect.size, " at (", defect.i + 1, ", ",
                defect.j + 1, "); B is taken from the upper right one");
  }
}

}  // namespace bsda::cli
