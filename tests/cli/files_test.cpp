// The files of testing-data/files, as real programs lay them out: each gives its right result, or a question.
#include "cli/samples.hpp"
#include "cli/tool_runner.hpp"

namespace bsda::cli {
namespace {

class Files : public Tool {
 protected:
  void SetUp() override {
    Tool::SetUp();
    for (const auto& file : std::filesystem::directory_iterator(BSDA_TESTING_DATA "/files"))
      std::filesystem::create_symlink(file.path(), path(file.path().filename()));
  }

  std::vector<double> energies(const std::string& arguments, const std::string& before = "") const {
    const Result result = run("solve --csv " + arguments, before);
    EXPECT_EQ(result.status, 0) << arguments << '\n' << result.err;
    std::vector<double> values;
    for (const auto& row : numbers_in(result.out)) values.push_back(row[0]);
    return values;
  }

  void expect_energies(const std::string& arguments, const std::vector<double>& expected,
                       double error = 1e-10, const std::string& before = "") const {
    const auto found = energies(arguments, before);
    ASSERT_EQ(found.size(), expected.size()) << arguments;
    for (std::size_t j = 0; j < found.size(); ++j) EXPECT_NEAR(found[j], expected[j], error) << arguments;
  }

  // With B = 0 they are the eigenvalues of A, which NumPy has given.
  void expect_ends(const std::string& arguments, int n, double lowest, double highest) const {
    put("zeros", samples::text(samples::Rows(n, samples::Rows::value_type(n)), samples::printed("%.1f")));
    const auto found = energies(arguments + " zeros");
    ASSERT_EQ(std::ssize(found), n) << arguments;
    EXPECT_NEAR(found.front(), lowest, 1e-9) << arguments;
    EXPECT_NEAR(found.back(), highest, 1e-9) << arguments;
  }

  void expect_question(const std::string& arguments, std::initializer_list<const char*> parts) const {
    const Result result = run(arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    for (const char* part : parts) expect_contains(result.err, part);
  }

  double static_mean(const std::string& arguments) const {
    return numbers_in(output("spectrum --static " + arguments)).at(0).at(7);
  }

  std::vector<double> complex_energies() const { return energies("A_by_rows.txt B_by_columns.txt"); }
  std::vector<double> molecule_energies() const { return energies(molecule); }
  const std::string molecule = "A_2x3x2x3.npy B_2x3x2x3.npy ";
};

TEST_F(Files, OrderIsObeyedOrRefused) {
  EXPECT_NEAR(complex_energies().at(0), 0.743315, 1e-6);
  for (const std::string a : {"A_by_columns.txt", "A_by_columns_wrapped.txt"})
    expect_energies(a + " B_by_columns.txt --order columns", complex_energies());
  expect_question("solve --order columns" + sample("GaAs_128"), {"--order"});
  for (const std::string option :
       {"--pairs yes", "--packed upper", "--type float64", "--endian big", "--size 5", "--dipole-order rows",
        "--dipole-columns 1", "--convention crystal"})
    expect_question("solve " + molecule + option, {option.substr(0, option.find(' ')).c_str()});
}

TEST_F(Files, MatlabsFactorAndOctavesTypesAreHonoured) {
  EXPECT_NEAR(energies("A_plain.txt B_plain.txt").at(0), 1475.2, 0.05);
  expect_energies("A_common_factor.txt B_plain.txt", energies("A_plain.txt B_plain.txt"));
  expect_ends("octave_diagonal.txt", 4, 1, 4);
  put("A", "1.5 0.1 0.2\n0.1 2.5 0.3\n0.2 0.3 3.5\n");
  for (const char* files : {"octave_two_variables.txt", "octave_two_variables.txt octave_two_variables.txt",
                            "octave_two_variables.txt:A octave_two_variables.txt:2"})
    expect_energies(files, energies("A B_plain.txt"));
  expect_question("solve octave_two_variables.txt:C", {"A (3 x 3), B (3 x 3)"});
  put("eV", "The kernel, in eV\n" + get("A"));
  expect_question("solve eV B_plain.txt --units eV", {"--input-units"});
  expect_energies("eV B_plain.txt --units eV --input-units eV", energies("A B_plain.txt"));
}

TEST_F(Files, DoubtfulDipolesGetAQuestion) {
  for (const char* dipoles :
       {"d.txt", "d_with_indices.txt --dipole-columns 3,4,5", "d_re_im.txt --pairs yes"})
    EXPECT_NEAR(static_mean(molecule + "-d " + dipoles), 1.569, 5e-4) << dipoles;
  expect_question("spectrum --static -d d_with_indices.txt " + molecule,
                  {"orbitals", "--dipole-columns 3,4,5"});
  expect_question("spectrum --static -d d_re_im.txt " + molecule, {"every other one is 0", "--pairs yes"});
}

TEST_F(Files, AxesMustAgree) {
  expect_question("solve A_2x3x2x3.npy B_3x2x3x2.npy", {"2 x 3 x 2 x 3", "3 x 2 x 3 x 2"});
  expect_question("solve four_indices.txt B_3x2x3x2.npy", {"2 x 3 x 2 x 3", "3 x 2 x 3 x 2"});
  for (const std::string& files : {molecule, std::string("AB_stacked.npy")})
    expect_question("spectrum --static -d d_3x3x2.npy " + files, {"2 x 3 x 2 x 3", "3 x 3 x 2"});
}

TEST_F(Files, OneFileMayHoldBothMatrices) {
  for (const char* files : {"AB_stacked.npy", "AB_after_size.txt", "four_indices.txt B_2x3x2x3.npy"})
    expect_energies(files, molecule_energies());
  const std::string a = get("A_by_rows.txt"), b = get("B_by_columns.txt");
  const auto bare = [](const std::string& text) {
    return samples::replaced(samples::replaced(samples::replaced(text, "(", " "), ")", " "), ",", " ");
  };
  for (const std::string& both : {a + b, bare(a + b), "4\n" + a + "\n" + b,
                                  "Matrix B\n" + b + "Matrix A\n" + a, "first\n" + a + "second\n" + b}) {
    put("both", both);
    expect_energies("both", complex_energies());
  }
  put("both", "4\n" + a + "4\n" + b);
  expect_energies("both", complex_energies());
  put("d", samples::text(samples::Rows(6, {{1, 1}}), samples::printed("(%g,%g)")));
  EXPECT_EQ(output("spectrum --static AB_after_size.txt -d AB_after_size.txt:3"),
            output("spectrum --static AB_after_size.txt -d d"));
  put("both", get("A_2x3x2x3.npy") + get("B_2x3x2x3.npy"));
  expect_energies("both", molecule_energies());
  put("both", "4 1 0.5 0.25\n1 5 0.25 1\n"), put("A", "4 1\n1 5\n"), put("B", "0.5 0.25\n0.25 1\n");
  expect_energies("both", energies("A B"));
  expect_question("solve A_by_rows.txt", {"B missing"});
  expect_question("solve AB_stacked.npy AB_stacked.npy", {"stack of 2 matrices", "only once"});
  expect_question("solve AB_stacked.npy:A AB_stacked.npy:B", {"one array", "Leave out :A"});
}

TEST_F(Files, DumpsAndListsOfFortran) {
  for (const std::string a : {"records.bin", "size_then_values.txt", "complex_triangle.txt"})
    expect_energies(a + " B_by_columns.txt", complex_energies());
  expect_ends("stream.bin", 3, 0.73915092192, 1.12445090730);
  expect_ends("column_blocks.txt", 8, 0.62658005107, 2.19949576967);
  expect_question("solve packed_triangle.txt packed_triangle.txt", {"ambiguous", "--packed upper"});
  expect_ends("packed_triangle.txt --packed upper", 4, 0.76350208651, 1.30065691262);
  put("three", get("records.bin") + samples::record("more") + get("records.bin"));
  expect_question("solve three B_by_columns.txt", {"3 Fortran records", "FILE:K"});
  expect_energies("three:3 B_by_columns.txt", complex_energies());
}

TEST_F(Files, CountsUnderLabelsMayPrecedeAList) {
  const std::string a = "1 1 5\n1 2 1\n2 1 1\n2 2 6\n", b = "1 1 3\n1 2 0\n2 1 0\n2 2 1\n";
  put("A", a), put("B", b);
  const auto expected = energies("A B");
  for (const std::string heading : {"Rows:\n2\nColumns:\n2\n", "nrow\n 2\nncol\n 2\nentries\n"}) {
    put("A", heading + a), put("B", heading + b);
    expect_energies("A B", expected);
  }
  put("A", "Rows:\n3\nColumns:\n2\n" + a);
  expect_question("solve A B", {"ambiguous"});
}

TEST_F(Files, StandardInput) {
  for (const std::string a : {"A_by_rows.txt", "records.bin"})
    expect_energies("- B_by_columns.txt", complex_energies(), 1e-10, "cat " + a + " |");
  expect_energies("- <AB_stacked.npy", molecule_energies());
  expect_question("solve - - <AB_stacked.npy", {"one file only"});
}

#ifdef BSDA_WITH_ZIP
// Unless they are asked for, they must not change the columns of a CSV.
TEST_F(Files, DipolesBesideTheMatricesAreUsed) {
  EXPECT_NEAR(static_mean("molecule.npz"), 1.569, 5e-4);
  expect_contains(output("solve molecule.npz"), "leading transitions");
  for (const auto& [command, plain, with_dipoles] :
       {std::tuple("solve --csv", "re,im,sign\n", "re,im,sign,f\n"),
        {"spectrum", "energy,dos\n", "energy,absorption_1"}}) {
    const Result result = run(join(command, " molecule.npz"));
    expect_contains(result.out, plain), expect_contains(result.err, "give --convention");
    expect_contains(output(join(command, " molecule.npz --convention molecule")), with_dipoles);
  }
  expect_question("spectrum --static AB_stacked.npy", {"needs --dipoles"});
}

TEST_F(Files, Npz) {
  for (const char* files : {"AB.npz", "AB.npz:A AB.npz:B", "molecule.npz"})
    expect_energies(files, molecule_energies());
  expect_energies("-", complex_energies(), 1e-10, "cat compressed.npz |");
  EXPECT_NEAR(static_mean("molecule.npz -d molecule.npz"), 1.569, 5e-4);
  expect_question("solve AB.npz:A AB.npz:B --save-w AB.npz", {"is an input"});
  expect_question("solve compressed.npz:note compressed.npz:b", {"type"});

  std::string archive = get("AB.npz");
  put("cut", archive.substr(0, 900));
  expect_question("solve cut", {"truncated"});
  archive[300] ^= 1;
  put("flipped", archive);
  expect_question("solve flipped", {"damaged"});
  archive = get("compressed.npz");
  archive.replace(archive.find("PK\1\2") + 24, 4, "\xfe\xff\xff\xff");  // the first member's size
  put("bomb", archive);
#ifndef __SANITIZE_ADDRESS__
  expect_contains(run("solve bomb", "ulimit -v 4000000;").err, "memory");
#endif
}
#endif

#ifdef BSDA_WITH_HDF5
TEST_F(Files, Hdf5FromH5pyAndNetCdf4) {
  for (const std::string a : {"kernel/A", "big_endian", "parts", "imaginary_first", "deflated",
                              "as_fortran_writes --order columns"})
    expect_energies("h5py.h5:/" + a + " h5py.h5:/kernel/B", complex_energies());
  expect_energies("h5py.h5:single h5py.h5:kernel/B", complex_energies(), 1e-6);
  for (const std::string a : {"A", "compound", "packed"})
    expect_energies("netcdf4.nc:/" + a + " netcdf4.nc:/B", complex_energies(), 1e-8);
  EXPECT_NEAR(static_mean("h5py.h5:/stacked -d h5py.h5:/dipoles"), 1.569, 5e-4);
  expect_energies("-- -:/stacked", molecule_energies(), 1e-10, "cat h5py.h5 |");

  for (const char* file : {"solve h5py.h5", "solve h5py.h5:/missing"})
    expect_question(file, {"/kernel/A (4 x 4)", "/stacked (2 x 2 x 3 x 2 x 3)", "FILE:NAME"});
  expect_question("solve h5py.h5:/huge", {"memory"});
  expect_question("solve h5py.h5:/unwritten", {"never written"});
  expect_question("solve h5py.h5:/title", {"neither numbers"});
  expect_question("solve netcdf4.nc:packed netcdf4.nc:B -u Ry", {"--input-units"});
  put("cut", get("h5py.h5").substr(0, 3000));
  expect_question("solve cut:/parts", {"truncated"});
}

TEST_F(Files, MissingEntriesAreNamed) {
  for (const auto& [name, place] : {std::pair("lower", "row 1, column 3"),
                                    {"complex_rows", "row 4, column 1"},
                                    {"own_fill", "row 3, column 1"},
                                    {"netcdf_fill", "row 3, column 2"},
                                    {"packed", "row 3, column 2"},
                                    {"file_gone", "row 3, column 1"},
                                    {"dataset_gone", "row 3, column 1"},
                                    {"unmapped", "row 3, column 1"},
                                    {"source_with_gaps", "row 1"}})
    expect_question(join("solve gaps.h5:A gaps.h5:", name), {name, place, "is missing"});
  const auto expected = energies("gaps.h5:A gaps.h5:B");
  for (const std::string b : {"joined", "lower --uplo L", "packed --uplo U"})
    expect_energies("gaps.h5:A gaps.h5:" + b, expected);
  EXPECT_EQ(energies("gaps.h5:A gaps.h5:zero_fill").size(), 4);
  expect_question("solve gaps.h5:A gaps.h5:lower --uplo U", {"is missing"});
  expect_question("spectrum gaps.h5:A gaps.h5:B -d gaps.h5:lower", {"is missing"});
}

TEST_F(Files, UnusualHdf5IsReadOrTrulyRefused) {
  const auto expected = energies("gaps.h5:A gaps.h5:B");
  expect_energies("user_block.h5:A user_block.h5:B", expected);
  for (const std::string a : {"hdf5_2.h5:A", "hdf5_2.h5:single"}) {
    if (run("solve " + a + " hdf5_2.h5:B").status == 0) {
      expect_energies(a + " hdf5_2.h5:B", expected);
    } else {
      expect_question("solve " + a + " hdf5_2.h5:B", {"libhdf5 1.", "newer format"});
    }
  }
  std::string later = get("gaps.h5");
  later[8] = 9;  // the version of the superblock
  put("later", later);
  expect_question("solve later:A later:B", {"newer format"});
}
#endif

}  // namespace
}  // namespace bsda::cli
