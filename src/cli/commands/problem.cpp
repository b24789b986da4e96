#include "cli/commands/problem.hpp"

#include <sys/resource.h>

#include <fstream>

namespace bsda::cli {
namespace {

// The least of the machine's memory, the container's and the process's limit.
double usable_memory() {
  double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) bytes = std::min(bytes, double(limit.rlim_cur));
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes;
}

// A, B, X and the least workspace make five n x n matrices. `matrices` says how many the file holds.
Source open_source(const std::string& path, int matrices, Console& console) {
  console.show("reading " + path);
  return Source::open(path, usable_memory() * matrices / 5,
                      [&console](const auto& text) { console.warn(text); });
}

// A table on its way to a block. The source names it in messages.
struct Input {
  const Source& source;
  std::function<Table()> load;
};

// A unit that a file names must not be passed over where energies are converted.
Table load_energies(const Input& input, const CommonOptions& options) {
  Table table = input.load();
  const Unit named = unit_named(table.unit);
  const bool converts = options.units.output != Unit::unstated;
  if (converts && named != Unit::unstated && named != Unit::hartree && options.units.input == Unit::unstated)
    input.source.fail(
        "it speaks of ", table.unit,
        ", but --units takes the matrices to be in Hartree. Say what they are in with --input-units");
  return table;
}

Matrix load_square(const Input& input, Role role, const CommonOptions& options, EntrySizes& sizes) {
  const double known = role == Role::b ? sizes.largest : 0;
  Matrix matrix = as_square(input.source, load_energies(input, options), role, options.hints, known);
  symmetrise(input.source, matrix, role, options.triangle, sizes);
  return matrix;
}

// Real A and B are both symmetric, so only their diagonals can show a swap.
bool looks_swapped(const Problem& problem) {
  for (Index i = 0; i < problem.order(); ++i) {
    if (magnitude(problem.a.get(i, i)) >= problem.b.get(i, i).real()) return false;
  }
  return true;
}

// The loaders fill `problem` one block at a time, so a later input may look at an earlier block.
void load_blocks(Problem& problem, const Input& a, const Input& b, const CommonOptions& options) {
  problem.a = load_square(a, Role::a, options, problem.sizes);
  problem.b = load_square(b, Role::b, options, problem.sizes);
  if (problem.b.rows != problem.a.rows) {
    b.source.fail("the sizes differ: B is ", problem.b.rows, " x ", problem.b.rows, ", but A in ",
                  options.a_path, " is ", problem.a.rows, " x ", problem.a.rows);
  }
  const Axes &of_a = problem.a.transitions, &of_b = problem.b.transitions;
  if (!of_a.empty() && !of_b.empty() && of_a != of_b) {
    b.source.fail("the axes differ: B is an array of ", describe(of_b), " x ", describe(of_b), ", but A in ",
                  options.a_path, " is one of ", describe(of_a), " x ", describe(of_a),
                  ". Save both with the orbitals in the same order");
  }
  if (of_a.empty()) problem.a.transitions = of_b;
  if (looks_swapped(problem))
    b.source.warn("every diagonal entry of B is larger than that of A: are the two swapped?");
}

void load_general_blocks(Problem& problem, const Input& a, const Input& b, const Input& d,
                         const CommonOptions& options) {
  problem.a = load_square(a, Role::a, options, problem.sizes);
  problem.d = load_square(d, Role::d, options, problem.sizes);
  problem.b = as_coupling(b.source, load_energies(b, options), problem.a.rows, problem.d.rows, options.hints);
  problem.sizes.include({problem.b.largest()});
}

// H = [ A B ; -B^H -D ], with A of order p.
Problem split_general(const Source& source, Matrix h, Index p, Triangle triangle) {
  const Index q = h.rows - p;
  require_general_structure(source, h, p);
  Problem problem{{}, h.block(0, p, p, q), h.block(p, p, q, q)};
  for (Index k = 0; k < problem.d.values.size(); ++k) problem.d.values[k] *= -1;
  problem.a = std::move(h);
  problem.a.crop(0, 0, p, p);
  symmetrise(source, problem.a, Role::a, triangle, problem.sizes);
  symmetrise(source, problem.d, Role::d, triangle, problem.sizes);
  problem.sizes.include({problem.b.largest()});
  return problem;
}

Problem load_whole(const Source& source, Table table, const CommonOptions& options) {
  Problem problem;
  problem.a = as_square(source, std::move(table), Role::h, options.hints, 0);
  problem.a.transitions.clear();
  require_finite(source, problem.a);
  if (const Index p = options.split > 0 ? options.split : general_split(problem.a); p > 0)
    return split_general(source, std::move(problem.a), p, options.triangle);
  require_block_structure(source, problem.a);
  const Index n = problem.a.rows / 2;
  problem.b = problem.a.block(0, n, n, n);
  problem.a.crop(0, 0, n, n);
  symmetrise(source, problem.a, Role::a, options.triangle, problem.sizes);
  symmetrise(source, problem.b, Role::b, options.triangle, problem.sizes);
  return problem;
}

void make_types_agree(Problem& problem) {
  const bool is_complex =
      problem.a.has_imaginary_part() || problem.b.has_imaginary_part() || problem.d.has_imaginary_part();
  for (Matrix* block : {&problem.a, &problem.b, &problem.d})
    is_complex ? block->make_complex() : block->make_real();
}

void load_own_dipoles(Problem& problem, const Source& source, const Entries& entries, OwnDipoles use,
                      const CommonOptions& options) {
  const auto entry = std::find_if(entries.begin(), entries.end(), [](const Entry& other) {
    return other.name == "d" || lower_case(other.name) == "dipoles";
  });
  if (entry == entries.end() || use == OwnDipoles::unused || problem.is_general() ||
      !options.dipole_path.empty())
    return;
  if (use == OwnDipoles::mentioned)
    return source.warn("its array ", entry->name,
                       " is left out. To take it for the dipoles, give --convention");
  make_types_agree(problem);
  try {
    problem.dipoles = as_dipoles(source, entry->load(), problem.a, options.hints);
  } catch (const Failure& failure) {
    if (use == OwnDipoles::needed) throw;
    source.warn("its array ", entry->name, " is not taken for the dipoles (", failure.what(), ')');
  }
}

// H, or the blocks: by their names, as the only two arrays, or within one table.
Problem load_from_entries(const Source& source, const Entries& entries, const CommonOptions& options,
                          bool& is_whole) {
  const Entry *a = find_entry(entries, "A"), *b = find_entry(entries, "B");
  const Entry* whole = entries.size() == 1            ? entries.data()
                       : a == nullptr || b == nullptr ? find_entry(entries, "H")
                                                      : nullptr;
  const auto is_unnamed = [](const Entry& entry) {
    return entry.name.empty() || entry.name.starts_with("arr_");
  };
  const auto is_like_first = [&](const Entry& entry) { return entry.shape == entries[0].shape; };
  if (entries.size() > 1 && is_unnamed(entries[0]) && is_unnamed(entries[1]) &&
      std::none_of(entries.begin() + 2, entries.end(), is_like_first)) {
    source.warn("the first array is taken for A, and the second for B",
                entries.size() > 2
                    ? join(". The other ", entries.size() - 2, " are not used; FILE:3 names the third")
                    : "");
    a = entries.data(), b = a + 1;
  }
  Problem problem;
  if (whole != nullptr) {
    Table table = load_energies({source, whole->load}, options);
    auto blocks = options.split == 0 ? split_into_blocks(source, table, options.hints) : std::nullopt;
    if (!blocks) return is_whole = true, load_whole(source, std::move(table), options);
    if (blocks->front().axes.empty()) source.warn("its first half is taken for A, and the second for B");
    load_blocks(problem, {source, [&] { return std::move(blocks->front()); }},
                {source, [&] { return std::move(blocks->back()); }}, options);
    return problem;
  }
  if (a == nullptr || b == nullptr)
    ask_for_name(source, entries, "ambiguous: the file has no arrays named A and B, nor one named H");
  if (options.split > 0) source.fail("--split needs a whole H, but the file holds A and B");
  const auto d =
      std::find_if(entries.begin(), entries.end(), [](const Entry& entry) { return entry.name == "D"; });
  if (d == entries.end() || !options.dipole_path.empty()) {
    if (d != entries.end()) source.warn("with dipoles, its array D is not taken for the general form");
    load_blocks(problem, {source, a->load}, {source, b->load}, options);
  } else {
    source.warn("its array D is taken for the lower block of the general form. FILE:A FILE:B leaves it out");
    load_general_blocks(problem, {source, a->load}, {source, b->load}, {source, d->load}, options);
  }
  return problem;
}

Problem load_one_file(const CommonOptions& options, OwnDipoles own_dipoles, Console& console,
                      bool& is_whole) {
  Source source = open_source(options.a_path, 4, console);
  const Entries entries = read_entries(source, {"H", Role::h}, options.hints);
  Problem problem = load_from_entries(source, entries, options, is_whole);
  load_own_dipoles(problem, source, entries, own_dipoles, options);
  return problem;
}

Problem load_files(const CommonOptions& options, Console& console) {
  Problem problem;
  const auto input = [&](Source& source, const std::string& path, std::string_view name,
                         std::optional<Role> role) {
    return Input{source, [&, name, role] {
                   console.show("reading " + path);
                   return read_table(source,
                                     {name, role, role == Role::d ? 0 : problem.a.rows, problem.d.rows},
                                     options.hints);
                 }};
  };
  Source a = open_source(options.a_path, 1, console), b = open_source(options.b_path, 1, console);
  if (options.d_path.empty()) {
    load_blocks(problem, input(a, options.a_path, "A", Role::a), input(b, options.b_path, "B", Role::b),
                options);
  } else {
    Source d = open_source(options.d_path, 1, console);
    load_general_blocks(problem, input(a, options.a_path, "A", Role::a), input(b, options.b_path, "B", {}),
                        input(d, options.d_path, "D", Role::d), options);
  }
  return problem;
}

// A transpose changes nothing in a real A or B, so there --order is obeyed in any format.
void refuse_unused_hints(const LayoutHints& hints, const Problem& problem, bool is_whole) {
  const auto& used = hints.used;
  const bool order_matters = is_whole || problem.is_general() || problem.a.is_complex;
  require_usage(hints.order != Order::columns || used.order || !order_matters,
                "--order columns applies to none of the files: each states which index is the row");
  require_usage(hints.dipole_order == Order::unknown || used.dipole_order,
                "--dipole-order needs dipoles that are one long list of values");
  require_usage(hints.dipole_columns.empty() || problem.dipoles.rows > 0, "--dipole-columns needs --dipoles");
  require_usage(hints.pairs != Pairs::yes || used.pairs,
                "--pairs yes applies to none of the files: their numbers do not pair up");
  require_usage(hints.packed == Packed::unknown || used.packed,
                "--packed applies to none of the files: none is a list of values");
  require_usage(
      (hints.type == Stored::unknown && hints.endian == Endian::unknown) || used.dump,
      "--type and --endian apply to none of the files: none is a raw stream or holds Fortran records");
  const Index n = problem.order(), rows = n + (problem.is_general() ? problem.d.rows : n);
  require_usage(hints.size == 0 || hints.size == n || (is_whole && hints.size == rows),
                join("--size is ", hints.size, ", but A has order ", n));
}

}  // namespace

Problem load_problem(const CommonOptions& options, OwnDipoles own_dipoles, Console& console) {
  const auto inputs = options.inputs();
  require_usage(std::count(inputs.begin(), inputs.end(), "-") < 2,
                "standard input can stand for one file only");
  bool is_whole = false;
  Problem problem = options.b_path.empty() ? load_one_file(options, own_dipoles, console, is_whole)
                                           : load_files(options, console);
  make_types_agree(problem);
  if (!options.dipole_path.empty()) {
    require_usage(!problem.is_general(),
                  "the general form [ A B ; -B^H -D ] takes no dipoles, and only bsda solve takes it");
    Source source = open_source(options.dipole_path, 1, console);
    problem.dipoles = as_dipoles(source, read_table(source, {"dipoles", {}, problem.order()}, options.hints),
                                 problem.a, options.hints);
  }
  refuse_unused_hints(options.hints, problem, is_whole);
  return problem;
}

}  // namespace bsda::cli
