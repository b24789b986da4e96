// What the tool shows of the states: strengths, transitions, zero modes, and the plot.
#include "cli/samples.hpp"
#include "cli/tool_runner.hpp"

namespace bsda::cli {
namespace {

// The static polarisability is the sum of f / w^2.
TEST_F(Tool, OscillatorStrengthsSumToPsi4sPolarisability) {
  const std::string csv = output("solve --csv --units eV" + with_dipoles("water_singlet"));
  EXPECT_TRUE(csv.starts_with("re,im,sign,f\n"));
  double sum = 0;
  for (const auto& row : numbers_in(csv)) sum += row.at(3) / std::pow(row[0] / 27.211386245988, 2);
  EXPECT_NEAR(sum, (3.040140 + 6.917120 + 5.091742) / 3, 1e-5);
}

// Uncoupled transitions, with f = 2 w d^2 for one dipole.
TEST_F(Tool, StatesShowTheirStrengthAndTransitions) {
  put("A", samples::npy("<f8", "1, 2, 1, 2", samples::bytes<double>({0.5, 0, 0, -0.25})));
  put("B", "0 0\n0 0\n"), put("d", "0.5\n1.5\n");
  const std::string table = output("solve A B -d d");
  for (const char* part :
       {"-1  de-excitation   -1.125000  1<-2 100%", "1  real             0.250000  1->1 100%"})
    expect_contains(table, part);
  expect_contains(output("solve A B -d d --input-units Ry"), " 0.125000  1->1");
  expect_contains(output("solve" + with_dipoles("n2_stretched_singlet")), "imaginary               -  #");
}

TEST_F(Tool, AZeroModeIsJudgedAtTheScaleOfItsOwnTransitions) {
  for (const std::string precision : {" --precision single", " --precision double"}) {
    expect_contains(output("solve" + sample("hcl_uncontracted_100") + precision), "Reference  stable");
    expect_contains(output("solve" + sample("ch2_spinflip") + precision + " --accuracy 1e-7"),
                    "marginally stable: 1 zero mode");
    expect_contains(output("solve" + sample("oh_spinflip") + precision + " --accuracy 1e-7"),
                    "marginally stable: 2 zero modes");
    put("A", "1e-9 0\n0 1e6\n"), put("B", "0 0\n0 0\n");
    expect_contains(output("solve A B" + precision), "Reference  stable");
    put("A", "0.1 0 0\n0 0.2 0\n0 0 1e4\n"), put("B", "0.11 0 0\n0 0 0\n0 0 0\n");
    expect_contains(output("solve A B" + precision), "unstable: 1 imaginary");
  }
  put("d", samples::text(samples::Rows(100, {0.5}), samples::printed("%.1f")));
  EXPECT_EQ(
      run("spectrum --static -d d --convention molecule --precision single" + sample("hcl_uncontracted_100"))
          .err,
      "");
}

TEST_F(Tool, NoConventionIsGuessedInSilence) {
  const Result crystal = run("spectrum --static" + with_dipoles("GaAs_128"));
  EXPECT_NEAR(numbers_in(crystal.out).at(0).at(7), 1463.0, 0.05);
  expect_contains(crystal.err, "--convention crystal");
  expect_contains(run("spectrum --static --quantity polarisability" + with_dipoles("GaAs_128")).err,
                  "--convention molecule");
  expect_contains(run("solve" + with_dipoles("water_singlet")).err, "--convention molecule");
  EXPECT_EQ(run("spectrum --static --convention crystal" + with_dipoles("GaAs_128")).err, "");
}

TEST_F(Tool, APlotShowsTheLowEnergiesAndWhatWasDone) {
  const auto last_energy = [&](const std::string& arguments) {
    return numbers_in(output("spectrum -u eV " + arguments)).back()[0];
  };
  EXPECT_GT(last_energy(with_dipoles("water_singlet")), 640);
  for (const std::string& files : {with_dipoles("water_singlet"), sample("water_singlet")}) {
    const double end = last_energy("--plot p.svg" + files);
    EXPECT_TRUE(end > 20 && end < 50) << end;
  }
  for (const char* part :
       {"Lorentzian broadening, half width", "<g class='sticks'>\n<path", ">water_singlet<"})
    expect_contains(get("p.svg"), part);
  EXPECT_EQ(get("p.svg").find("Unstable"), std::string::npos);
  output("spectrum -u eV -b 0.25 --shape gaussian --plot p.svg" + with_dipoles("n2_stretched_singlet"));
  for (const char* part : {"σ = 0.25 eV", "Unstable reference state: 4 imaginary"})
    expect_contains(get("p.svg"), part);
  for (const std::string name : {"p.png", "p.PDF"}) {
    const Result result = run("spectrum --plot " + name + sample("water_singlet"));
    EXPECT_EQ(result.status, 2);
    expect_contains(result.err, ".svg");
  }
  EXPECT_EQ(files(), std::set<std::string>{"p.svg"});
}

TEST_F(Tool, CountsMayHaveAnExponent) {
  put("H", "5 3\n-3 -5\n");
  EXPECT_EQ(numbers_in(output("spectrum H --points 1e4")).size(), 10000U);
  EXPECT_EQ(numbers_in(output("solve --csv --index 1e1 1.2e1" + sample("water_singlet"))).size(), 3U);
  expect_contains(run("spectrum H --points 2.5").err, "whole number");
}

}  // namespace
}  // namespace bsda::cli
