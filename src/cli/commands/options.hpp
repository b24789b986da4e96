// What the command line asks for. Energies are in the output unit.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "cli/read/layout.hpp"

namespace bsda::cli {

enum class Unit { unstated, hartree, rydberg, ev, mev, wavenumber };
enum class Method { fastest, doubling };
enum class Precision { single, full };
enum class Convention : char { unstated = 0, crystal = 'C', molecule = 'M' };
enum class LineShape : char { unstated = 0, gaussian = 'G', lorentzian = 'L' };
enum class Quantity { unstated, absorption, dos, response, dielectric, polarisability };

// Unstated for a word that names none.
Unit unit_named(std::string_view word);

struct Units {
  Unit input = Unit::unstated;  // Hartree, as soon as an output unit is named
  Unit output = Unit::unstated;
  double hartree_in_ev = 27.211386245988;  // CODATA 2018

  // Turns an energy of the files into one of the output.
  double factor() const;
  std::string name() const;
  // Turns an energy of the files into Hartree.
  double to_hartree() const;
};

struct CommonOptions {
  std::string a_path;
  std::string b_path;  // empty if a_path holds H, or all blocks
  std::string dipole_path;
  Convention convention = Convention::unstated;
  std::string d_path;  // for the general form
  Index split = 0;     // the order of A in a general H, if the user gives it
  LayoutHints hints;
  Triangle triangle = Triangle::automatic;
  Method method = Method::fastest;
  Index max_steps = 0;
  Precision precision = Precision::full;
  Units units;
  double accuracy = 0;           // of the entries, in the unit of the files
  std::optional<double> mu = 0;  // nothing if any will do
  bool quiet = false;

  // The files that are read.
  std::vector<std::string> inputs() const {
    std::vector<std::string> files;
    for (const auto& path : {a_path, b_path, d_path, dipole_path})
      files.push_back(Source::split_path(path).first);
    return files;
  }
};

using Interval = std::pair<double, double>;

// At most one of the two is set.
struct Selection {
  std::optional<std::pair<Index, Index>> indices;  // from 1, inclusive
  std::optional<Interval> window;                  // first < Re w <= second
};

struct SolveOptions {
  Selection selection;
  Index lowest = 0;
  bool csv = false;
  std::string w_path, x_path, sign_path;
};

struct SpectrumOptions {
  Quantity quantity = Quantity::unstated;
  LineShape shape = LineShape::unstated;
  std::optional<double> broadening;
  std::optional<Interval> range;
  std::optional<Index> points;
  std::optional<double> prefactor;
  bool is_static = false;
  bool tamm_dancoff = false;
  std::string csv_path = "-";
  std::string plot_path;
  std::optional<std::string> title;
};

void run_solve(const CommonOptions& common, const SolveOptions& options);
void run_spectrum(const CommonOptions& common, SpectrumOptions options);

inline void require_usage(bool holds, const std::string& message) {
  if (!holds) throw Failure(ExitCode::bad_input, message);
}

}  // namespace bsda::cli
