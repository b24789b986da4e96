// The tool from outside: its numbers against ABINIT, Psi4 and direct solves, and how it fails.
#include <fcntl.h>
#include <sys/stat.h>

#include <numbers>
#include <thread>

#include "cli/samples.hpp"
#include "cli/tool_runner.hpp"

namespace bsda::cli {
namespace {

using samples::Rows;

Rows whole_h(const Matrix& a, const Matrix& b) {
  const Index n = a.rows;
  Rows h(2 * n, Rows::value_type(2 * n));
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) {
      h[i][j] = a.get(i, j);
      h[i][n + j] = b.get(i, j);
      h[n + i][j] = -std::conj(b.get(i, j));
      h[n + i][n + j] = -std::conj(a.get(i, j));
    }
  }
  return h;
}

// u^H (H - z I)^-1 Gamma u with u = [d; sign conj(d)], by Gaussian elimination.
Complex direct_response(Rows h, const Matrix& d, double sign, Complex z) {
  const Index n = d.rows;
  std::vector<Complex> u(2 * n);
  for (Index i = 0; i < 2 * n; ++i) {
    u[i] = i < n ? d.get(i, 0) : sign * std::conj(d.get(i - n, 0));
    h[i][i] -= z;
    h[i].push_back(i < n ? u[i] : -u[i]);
  }
  for (Index k = 0; k < 2 * n; ++k) {
    const auto smaller = [k](const auto& p, const auto& q) { return std::abs(p[k]) < std::abs(q[k]); };
    std::swap(h[k], *std::max_element(h.begin() + k, h.end(), smaller));
    for (Index i = 0; i < 2 * n; ++i) {
      const Complex factor = h[i][k] / h[k][k];
      for (Index j = k; i != k && j <= 2 * n; ++j) h[i][j] -= factor * h[k][j];
    }
  }
  Complex sum = 0;
  for (Index i = 0; i < 2 * n; ++i) sum += std::conj(u[i]) * h[i][2 * n] / h[i][i];
  return sum;
}

TEST_F(Tool, HelpShowsExamplesAndVersionTheRelease) {
  for (const std::string command : {"", "solve ", "spectrum "})
    expect_contains(output(command + "--help"), "Examples:\n  bsda " + command);
  EXPECT_EQ(output("--version"), "bsda " BSDA_VERSION "\n");
}

TEST_F(Tool, CsvGivesTheEnergiesOfAbinit) {
  std::vector<double> expected;
  for (const auto& row : numbers_in(get("data/GaAs_128/abinit_energies.txt"))) {
    if (row[0] > 0) expected.push_back(row[0]);
  }
  std::sort(expected.begin(), expected.end());
  for (const auto& [options, tolerance] :
       {std::pair("", 1e-13), {"--method doubling", 1e-13}, {"--precision single", 1e-5}}) {
    const std::string csv = output("solve --csv" + sample("GaAs_128") + options);
    EXPECT_TRUE(csv.starts_with("re,im,sign\n"));
    const auto rows = numbers_in(csv);
    ASSERT_EQ(rows.size(), 128U);
    for (int j = 0; j < 128; ++j) {
      EXPECT_NEAR(rows[j][0], expected[j], tolerance);
      EXPECT_EQ(rows[j], (std::vector<double>{rows[j][0], 0, 1}));
    }
  }
}

TEST_F(Tool, SummaryTellsWhetherTheReferenceIsStable) {
  const std::string water = output("solve" + sample("water_singlet"));
  for (const char* part :
       {"n = 95", "real, double", "DBSEVX", "Time", "Residual", "Reference  stable", "85 more"})
    expect_contains(water, part);
  expect_contains(output("solve" + sample("ethylene_field_triplet")), "unstable: 1 imaginary\n");
  expect_contains(output("solve --index 50 51" + sample("n2_stretched_singlet")),
                  "unstable: 4 imaginary, 4 complex");
  expect_contains(output("solve" + sample("water_excited")), "unstable: 1 of negative sign");
  for (const char* name : {"oh_spinflip", "h3_noncollinear_field"})
    expect_contains(output("solve --accuracy 1e-7" + sample(name)), "marginally stable: 2 zero modes");
  expect_contains(output("solve" + sample("h3_noncollinear_field")), "(marginal with --accuracy 1e-");
  // The zero modes lie outside the selection.
  expect_contains(output("solve --accuracy 1e-7 --index 9 9" + sample("oh_spinflip")), "marginally stable\n");
}

TEST_F(Tool, TheVerdictOnTheGeneralFormDependsOnMu) {
  put("A", "-1\n"), put("B", "0.5\n"), put("D", "3\n");  // w = -2 +- sqrt(3) / 2
  expect_contains(output("solve A B D"), "unstable: 1 of negative sign (stable with --mu any)");
  for (const char* mu : {"any", "-2", "-54 --units eV"})
    expect_contains(output(std::string("solve A B D --mu ") + mu), "Reference  stable\n");
  for (const char* option : {"--mu none", "--accuracy -1"})
    EXPECT_EQ(run(std::string("solve A B D ") + option).status, 2) << option;
}

TEST_F(Tool, UnitsAndRangesSelectTheSameByEitherMethod) {
  put("A", "5 0 0\n0 13 0\n0 0 25\n");
  put("B", "3 0 0\n0 5 0\n0 0 7\n");  // w = sqrt(a^2 - b^2) = 4, 12, 24
  const std::vector<std::pair<std::string, std::vector<double>>> cases{
      {"--lowest 2", {4, 12}},
      {"--lowest 9", {4, 12, 24}},
      {"--index 2 3", {12, 24}},
      {"--range -1 5", {4}},
      {"--range 5 6", {}},
      {"--units eV --range 300 400", {12 * 27.211386245988}},
      {"--input-units ry --units HA", {2, 6, 12}}};
  for (const std::string solve : {"solve --csv A B ", "solve --csv --method doubling A B "}) {
    for (const auto& [options, expected] : cases) {
      const auto rows = numbers_in(output(solve + options));
      ASSERT_EQ(rows.size(), expected.size()) << solve << options;
      for (std::size_t j = 0; j < rows.size(); ++j) EXPECT_NEAR(rows[j][0], expected[j], 1e-11);
    }
  }
  put("A", "1 0\n0 -1\n");
  put("B", "0 0.5\n0.5 0\n");  // w = 1 +- 0.5i
  for (const char* options :
       {"--index 1 1", "--index 2 2", "--index 1 1 --method doubling", "--index 2 2 --method doubling"}) {
    EXPECT_EQ(numbers_in(output(join("solve --csv A B ", options))).size(), 2U) << options;
  }
}

TEST_F(Tool, OneFileMayHoldTheWholeMatrix) {
  const Rows h = whole_h(load("data/paper_example_3_1/A.npy"), load("data/paper_example_3_1/B.npy"));
  put("H", samples::text(h, samples::printed("(%.17g,%.17g)")));
  const std::string expected = output("solve --csv" + sample("paper_example_3_1"));
  EXPECT_EQ(output("solve --csv H"), expected);
  EXPECT_EQ(run("solve --csv /dev/stdin", "cat H |").out, expected);
}

TEST_F(Tool, SavedEigenpairsSatisfyTheEquation) {
  for (const std::string name : {"naphthalene_bse_32", "n2_stretched_singlet", "c2_field_singlet"}) {
    const Rows h = whole_h(load("data/" + name + "/A.npy"), load("data/" + name + "/B.npy"));
    for (const char* options : {"", "--method doubling --index 3 20"}) {
      output("solve --save-w W --save-x X --save-sign S" + sample(name) + options);
      const Matrix w = load("W"), x = load("X"), sign = load("S");
      ASSERT_EQ(x.rows, std::ssize(h));
      ASSERT_EQ(x.cols, w.rows);
      for (Index j = 0; j < x.cols; ++j) {
        double residual = 0, norm = 0, gamma_norm = 0;
        for (Index i = 0; i < x.rows; ++i) {
          Complex r = -w.get(j) * x.get(i, j);
          for (Index k = 0; k < x.rows; ++k) r += h[i][k] * x.get(k, j);
          residual += std::norm(r);
          norm += std::norm(x.get(i, j));
          gamma_norm += (2 * i < x.rows ? 1 : -1) * std::norm(x.get(i, j));
        }
        EXPECT_LT(std::sqrt(residual / norm), 1e-11) << name << ' ' << j;
        EXPECT_NEAR(sign.get(j) == 0.0 ? norm - 1 : gamma_norm, sign.get(j).real(), 1e-10)
            << name << ' ' << j;
      }
    }
  }
}

TEST_F(Tool, DielectricFunctionIsThatOfAbinit) {
  const auto expected = numbers_in(get("data/GaAs_128/abinit_spectrum.txt"));
  const auto rows = numbers_in(output(join(
      "spectrum", with_dipoles("GaAs_128"),
      "--hartree 27.21138386 --quantity dielectric --prefactor 1.03156382e-2 --units eV -b 0.15 --range ",
      expected.front()[0], ' ', expected.back()[0], " --points ", expected.size())));
  ASSERT_EQ(rows.size(), expected.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (int k = 0; k <= 6; ++k) EXPECT_NEAR(rows[i][k], expected[i][k], 1e-4) << i << ' ' << k;
  }
}

TEST_F(Tool, AnUncoupledZeroModeLeavesTheStaticLimit) {
  for (const std::string method : {"auto", "doubling"}) {
    const auto rows =
        numbers_in(output("spectrum -q --static --method " + method + with_dipoles("oh_spinflip")));
    EXPECT_NEAR(rows.back()[7], 3.0012, 1e-4) << method;
  }
}

TEST_F(Tool, StaticPolarisabilityIsThatOfPsi4) {
  const auto rows = numbers_in(output("spectrum --static --units eV" + with_dipoles("water_singlet")));
  ASSERT_EQ(rows.size(), 1U);
  const std::array expected{3.040140, 6.917120, 5.091742, (3.040140 + 6.917120 + 5.091742) / 3};
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(rows[0].at(1 + 2 * k) / expected[k], 1, 1e-6);
}

TEST_F(Tool, ResponseOfUnstableMoleculesIsThatOfALinearSolve) {
  for (const std::string name : {"n2_stretched_singlet", "c2_field_singlet", "water_excited"}) {
    const Matrix a = load("data/" + name + "/A.npy"), b = load("data/" + name + "/B.npy");
    put("d", samples::text({samples::hermitian(a.rows, 1)[0]}, samples::printed("(%g,%g)")));
    const auto rows = numbers_in(
        output("spectrum -d d --quantity response --convention molecule --range 0.4 0.4 -b 0.02 --tda" +
               sample(name)));
    ASSERT_EQ(rows.size(), 1U);
    Matrix d = load("d");
    d.transpose();
    const Complex full = direct_response(whole_h(a, b), d, 1, {0.4, 0.02});
    const Complex uncoupled =
        direct_response(whole_h(a, Matrix::zeros(a.rows, a.rows, false)), d, 1, {0.4, 0.02});
    EXPECT_LT(std::abs(Complex(rows[0].at(1), rows[0].at(2)) / full - 1.0), 1e-9) << name;
    EXPECT_LT(std::abs(Complex(rows[0].at(3), rows[0].at(4)) / uncoupled - 1.0), 1e-9) << name;
  }
}

TEST_F(Tool, LinesHaveTheirWeightOnTheOutputAxis) {
  put("H", "5 3\n-3 -5\n");  // w = 4 Ha = 8 Ry, and x = [3; -1] / sqrt(8)
  put("d", "1\n");
  const auto peak = [&](const std::string& options) {
    return numbers_in(output("spectrum H -u Ry --range 8 8 -b 0.5 " + options)).at(0).at(1);
  };
  const double gaussian = 1 / (0.5 * std::sqrt(2 * std::numbers::pi));
  EXPECT_NEAR(peak("--shape gaussian"), gaussian / 2, 1e-12);
  EXPECT_NEAR(peak("-d d --shape gaussian --convention crystal"), 2 * gaussian, 1e-12);
  EXPECT_NEAR(peak("-d d --convention molecule"), 0.5 / (0.5 * std::numbers::pi), 1e-12);
}

TEST_F(Tool, PlotHasLabelsAndKeepsItsTitleAsText) {
  put("<b>&\x01\xff\u00e9.txt", "5 3\n-3 -5\n");
  const std::string csv = output("spectrum *.txt --units eV --tda --plot p.svg");
  EXPECT_TRUE(csv.starts_with("energy,dos,tda_dos\n"));
  const std::string svg = get("p.svg");
  for (const char* part : {">&#60;b&#62;&#38;\ufffd\ufffd\u00e9.txt</text>", "Energy (eV)",
                           "Density of states (per eV)", "Tamm-Dancoff", "</svg>"})
    expect_contains(svg, part);
  EXPECT_EQ(svg.find("<b>"), std::string::npos);
  EXPECT_EQ(svg.find("nan"), std::string::npos);
}

TEST_F(Tool, FailuresHaveTheirStatusAndLeaveFilesAlone) {
  put("A", "2 1\n1 3\n");
  put("one", "1\n");
  put("old", "precious"), put("zero", "0\n"), put("far", "1e200\n"), put("huge", "3e38 3e38\n3e38 3e38\n");
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"", 2, "name a command"},
      {"solve", 2, "A is required"},
      {"solve A A --units K", 2, "'K' is not one of"},
      {"solve A missing --save-w old", 2, "missing: cannot open"},
      {"solve data A", 2, "data: cannot read"},
      {"solve A one --save-w old", 2, "one: the sizes differ"},
      {"solve A A --index 1 3", 2, "only 2 eigenvalues"},
      {"solve A A --range 2 1", 2, "FROM < TO"},
      {"solve A A --save-x ./A", 2, "is an input"},
      {"solve A A --save-w old --save-x ./old", 2, "two outputs"},
      {"spectrum A A -o - --plot -", 2, "standard output"},
      {"solve huge A --precision single --save-w old", 1, "accuracy check"},
      {"spectrum one zero -d far --convention molecule --static", 1, "infinite"},
      {"spectrum A A -b 0", 2, "positive"},
      {"spectrum A A --range 0 nan", 2, "finite"},
      {"spectrum A A --range -1e307 1e307", 2, "--range"},
      {"spectrum A A --static", 2, "--dipoles"},
      {"spectrum A A -d A --quantity dielectric", 2, "--prefactor"},
      {"spectrum A A -d one -o old", 2, "one: the sizes differ"},
      {"solve --method doubling --max-steps 1 --save-w old --save-x new" + sample("water_singlet"), 1,
       "no convergence"},
      {"solve A A --save-w old --save-x nowhere/X", 3, "nowhere/X: cannot write"},
      {"solve A A --save-w data", 3, "directory"},
      {"spectrum A A A", 2, "general form"},
      {"solve A A >/dev/full", 3, "standard output: cannot write"}};
  for (const auto& [arguments, status, cause] : cases) {
    const Result result = run(arguments);
    EXPECT_EQ(result.status, status) << arguments;
    EXPECT_EQ(result.out, "") << arguments;
    expect_contains(result.err, cause);
  }
  // W fits under this limit on a file's size, and X does not.
  EXPECT_EQ(run("solve --save-w old --save-x new" + sample("water_singlet"), "ulimit -f 16;").status, 3);
  EXPECT_EQ(files(), (std::set<std::string>{"A", "far", "huge", "old", "one", "zero"}));
  EXPECT_EQ(get("old"), "precious");
}

TEST_F(Tool, ReplacingAFileKeepsItsLinkAndPermissions) {
  put("H", "5 3\n-3 -5\n");
  put("old", "old");
  chmod(path("old").c_str(), 0640);
  std::filesystem::create_symlink("old", path("link"));
  EXPECT_EQ(output("spectrum H -o link"), "");
  EXPECT_TRUE(std::filesystem::is_symlink(path("link")));
  EXPECT_TRUE(get("old").starts_with("energy,dos\n"));
  EXPECT_EQ(std::filesystem::status(path("old")).permissions(), std::filesystem::perms(0640));
}

TEST_F(Tool, AnInterruptLeavesNothingBehind) {
  put("H", "5 3\n-3 -5\n");
  put("old", "precious");
  // The plot is written first. The table then takes long enough to be interrupted.
  const pid_t child = start("spectrum H --plot old --points 4e5 -o table");
  while (files().size() < 4) std::this_thread::yield();
  kill(child, SIGINT);
  EXPECT_EQ(finish(child).status, 128 + SIGINT);
  EXPECT_EQ(files(), (std::set<std::string>{"H", "old"}));
  EXPECT_EQ(get("old"), "precious");
}

TEST_F(Tool, AReaderThatStopsEarlyCostsNoFile) {
  run("spectrum --points 1e5 --plot p.svg" + sample("water_singlet") + "| head -n 1");
  expect_contains(get("p.svg"), "</svg>");
  EXPECT_EQ(run("solve --save-w W" + sample("water_singlet") + ">/dev/full").status, 3);
  EXPECT_EQ(files(), (std::set<std::string>{"W", "p.svg"}));
}

#ifndef __SANITIZE_ADDRESS__
// Between the least limit that lets it load and one that is enough, it must end by itself.
TEST_F(Tool, ATightLimitOnMemoryEndsWithAMessage) {
  for (const int megabytes : {120, 250}) {
    const Result result =
        run("solve" + sample("water_singlet"), join("ulimit -t 20; ulimit -v ", 1024 * megabytes, ';'));
    EXPECT_TRUE(result.status == 0 || result.status == 3 || result.status == 127)
        << result.status << result.err;
    if (result.status == 3) expect_contains(result.err, "memory");
  }
}
#endif

// Uncoupled modes with w = 0.8 a, of which two lie low.
class LargeFile : public Tool {
 protected:
  static constexpr int n = 1500;
  static double entry(int i) { return i < 2 ? 0.5 + 0.1 * i : 2 + 0.001 * i; }

  void write(double last_coupling = 0.6) const {
    std::string a = join("%%MatrixMarket matrix coordinate real symmetric\n", n, ' ', n, ' ', n, '\n'), b = a,
                d;
    for (int i = 0; i < n; ++i) {
      a += join(i + 1, ' ', i + 1, ' ', std::to_string(entry(i)), '\n');
      b += join(i + 1, ' ', i + 1, ' ', std::to_string((i + 1 < n ? 0.6 : last_coupling) * entry(i)), '\n');
      d += "0.5\n";
    }
    put("A", a), put("B", b), put("d", d);
  }

  static Complex response(Complex z, double coupling) {
    Complex sum = 0;
    for (int i = 0; i < n; ++i)
      sum += 0.5 * (1 - coupling) * entry(i) / ((1 - coupling * coupling) * entry(i) * entry(i) - z * z);
    return sum;
  }
};

TEST_F(LargeFile, AFewStatesAndALowBandComeFromProducts) {
  write();
  const std::string table = output("solve A B --lowest 2");
  expect_contains(table, "Davidson's method");
  EXPECT_NEAR(numbers_in(table).at(1).at(1), 0.48, 1e-9);

  const Result band =
      run("spectrum A B -d d --convention molecule --tda -u Ry --range 0.8 1.2 --points 5 -b 0.02");
  expect_contains(band.err, "DBSRSI");
  const auto rows = numbers_in(band.out);
  ASSERT_EQ(rows.size(), 5);
  for (const auto& row : rows) {
    for (const int column : {1, 2})
      EXPECT_NEAR(row.at(column), response({row[0] / 2, 0.01}, column == 1 ? 0.6 : 0).imag() / (2 * M_PI),
                  1e-7);
  }
  EXPECT_NEAR(numbers_in(output("spectrum A B -d d --convention molecule --static")).at(0).at(1),
              response(0, 0.6).real(), 1e-7);
}

TEST_F(LargeFile, AnInstabilityFarUpIsStillReportedAndTheTimeEstimated) {
  write(1.5);
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  ASSERT_TRUE(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  const pid_t child = start("solve A B --method doubling", "", ptsname(terminal));
  std::string shown;
  for (char c = 0; !shown.ends_with("stable") && read(terminal, &c, 1) == 1;) shown += c;
  kill(child, SIGTERM), finish(child), close(terminal);
  expect_contains(shown, "n = 1500, about ");

  const Result result = run("spectrum A B -d d --convention molecule --static");
  expect_contains(result.err, "unstable: 1 imaginary");
  EXPECT_EQ(result.err.find("BSRSI"), std::string::npos);
}

TEST_F(Tool, ProgressShowsOnATerminalAlone) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  ASSERT_TRUE(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  const int held_open = open(ptsname(terminal), O_RDWR | O_NOCTTY);
  ASSERT_EQ(mkfifo(path("pipe").c_str(), 0600), 0);
  const pid_t child = start("solve pipe", "", ptsname(terminal));
  std::string shown;
  for (char c = 0; c != ']' && read(terminal, &c, 1) == 1;) shown += c;
  expect_contains(shown, "reading pipe [");
  put("pipe", "5 3\n-3 -5\n");
  EXPECT_EQ(finish(child).status, 0);
  close(held_open);
  close(terminal);
  EXPECT_EQ(run("solve /dev/stdin", "(sleep 0.7; printf '5 3\\n-3 -5\\n') |").err, "");
}

// One mode of each block is coupled: 0.5 +- sqrt(1.5^2 - 1.2^2). The third stays at 3.
TEST_F(Tool, SurprisesAreMentionedAndTheRunGoesOn) {
  put("A", "3 1\n1 4\n"), put("B", "1 0.5\n0.5 1\n"), put("d", "1\n2\n"),
      put("hermitian", "1 0.5i\n-0.5i 1\n");
  put("H", "2 1\n-1 -2.0000001\n"), put("G", "3 0 0\n0 2 1\n0 -1.0000001 -1\n");
  put("JA", "0 1\n1 0.15\n"), put("JB", "0 0\n0 0.15\n");
  for (const auto& [arguments, words] :
       {std::pair("solve B A", "swapped"),
        {"solve H", "lower half of H is off"},
        {"solve G --split 2", "lower left block of H is off"},
        {"solve A hermitian A", "at half the order"},
        {"solve A B A", "as D = "},
        {"spectrum A B -b 1e-6 --points 3", "too coarse"},
        {"spectrum A B -d d --quantity dos --points 2", "does not depend"},
        {"spectrum JA JB -d d --convention molecule --points 2", "defective"}}) {
    const Result result = run(arguments);
    EXPECT_EQ(result.status, 0) << arguments << result.err;
    expect_contains(result.out + result.err, words);
  }
}

TEST_F(Tool, TheCouplingBlockMayHaveFourAxesOrAnyOrder) {
  put("A", "3 0\n0 2\n"), put("D", "1 0 0\n0 4 0\n0 0 5\n"), put("B", "0.1 0.2 0.3\n0.4 0.5 0.6\n");
  put("list", "0.1 0.4 0.2 0.5 0.3 0.6\n"), put("G", "3 0 0\n0 2 1\n0 1 -1\n");
  put("axes", samples::npy("<f8", "1, 2, 3, 1, 2",
                           samples::bytes<double>({0.1, 0, 0.2, 0, 0.3, 0, 0.4, 0, 0.5, 0, 0.6, 0})));
  const auto due = numbers_in(output("solve A B D --csv"));
  for (const char* files : {"A axes D", "A list D --order columns"}) {
    const auto rows = numbers_in(output(join("solve --csv ", files)));
    ASSERT_EQ(rows.size(), 5U);
    for (int j = 0; j < 5; ++j) EXPECT_NEAR(rows[j][0], due[j][0], 1e-13);
  }
  for (const auto& [arguments, cause] : {std::pair("solve A list D", "--order"),
                                         {"solve A B D --order columns", "3 lines"},
                                         {"solve G --split 2", "H must be"}}) {
    const Result result = run(arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    expect_contains(result.err, cause);
  }
}

TEST_F(Tool, ADumpOfBIsReadAsThatOfAWas) {
  put("A", samples::dumped<double>({{2.1, 0.3}, {0.3, 3.7}}, false)), put("zeros", std::string(32, '\0'));
  put("B", samples::dumped<double>({{1, 0.5}, {0.5, 1}}, false)), put("text", "1 0.5\n0.5 1\n"),
      put("none", "0 0\n0 0\n");
  EXPECT_EQ(output("solve --csv A B"), output("solve --csv A text"));
  put("A", "2.1 0.3\n0.3 3.7\n");
  EXPECT_EQ(output("solve --csv A zeros"), output("solve --csv A none"));
  expect_contains(run("solve A B:1").err, "no numbered parts");
}

TEST_F(Tool, SolvesTheGeneralFormFromThreeFilesOrOne) {
  put("A", "3 0\n0 2\n"), put("B", "(0,0)\n(0,1.2)\n"), put("D", "1\n");
  put("H", "3 0 0\n0 2 1.2i\n0 1.2i -1\n"), put("free", "2 0 0\n0 3 0\n0 0 -1\n");
  for (const char* files : {"A B D", "H", "H --split 2"}) {
    const auto rows = numbers_in(output(join("solve --csv ", files)));
    ASSERT_EQ(rows.size(), 3U);
    for (const auto& [j, value, sign] : {std::tuple(0, -0.4, -1), {1, 1.4, 1}, {2, 3.0, 1}}) {
      EXPECT_NEAR(rows[j][0], value, 1e-14);
      EXPECT_EQ(rows[j][2], sign);
    }
  }
  EXPECT_NEAR(numbers_in(output("solve H --csv --lowest 1")).at(0)[0], 1.4, 1e-14);
  EXPECT_NE(output("solve H --save-x X").find("p = 2, q = 1 (H is 3 x 3)"), std::string::npos);
  EXPECT_EQ(load("X").rows, 3);
  EXPECT_NEAR(numbers_in(output("solve free --split 2 --csv")).at(0)[0], -1, 1e-14);
  for (const auto& [arguments, cause] : {std::pair("solve free", "--split"),
                                         {"solve H --split 1", "D is not Hermitian"},
                                         {"solve A B A", "2 x 2"},
                                         {"solve H --method doubling", "doubling needs"},
                                         {"spectrum H", "only bsda solve"}}) {
    const Result result = run(arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_NE(result.err.find(cause), std::string::npos) << result.err;
  }
}

}  // namespace
}  // namespace bsda::cli
