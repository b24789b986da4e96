// A dump states no type and no size. So every reading that fits its length is tried on a sample of its
// entries.
#include <charconv>
#include <utility>

#include "cli/read/binary/formats.hpp"
#include "cli/read/binary/payload.hpp"
#include "cli/read/binary/scalars.hpp"
#include "cli/read/lists.hpp"
#include "cli/read/symmetry.hpp"

namespace bsda::cli {
namespace {

// In the order of Stored, after `unknown`.
constexpr std::array types{scalar<float>('f'), scalar<double>('f'), scalar<float>('c'), scalar<double>('c')};
constexpr std::array type_names{"float32", "float64", "complex64", "complex128"};

struct Reading {
  Stored stored;
  bool swap;
  Index sizes, size_bytes;  // the integers before the first matrix
  Index matrices;
  bool repeats_sizes;  // before the second
  Index entries = 0, order = 0;

  ScalarType type() const { return types[static_cast<int>(stored) - 1]; }
  Index parts() const { return type().kind == 'c' ? 2 : 1; }
  Index entry_bytes() const { return parts() * type().bytes; }
  Index header_bytes() const { return sizes * size_bytes; }
  Index start(Index matrix) const {
    return header_bytes() + matrix * (entries * entry_bytes() + (repeats_sizes ? header_bytes() : 0));
  }
  bool is_big_endian() const { return swap == (std::endian::native == std::endian::little); }
};
using Readings = std::vector<Reading>;

// Keeps those for which it holds, unless there is none.
void prefer(Readings& readings, const auto& holds) {
  if (std::any_of(readings.begin(), readings.end(), holds))
    std::erase_if(readings, [&](const Reading& r) { return !holds(r); });
}

class Dump {
 public:
  Dump(Source& source, const Purpose& purpose, const LayoutHints& hints, Index record)
      : source_(source),
        purpose_(purpose),
        hints_(hints),
        payload_(source, record),
        is_square_(purpose.role && hints.packed == Packed::unknown) {}

  Entries read(bool is_one_record) {
    if (is_one_record && payload_.records() == 0)
      source_.fail("this is no file of Fortran records, so it has no numbered parts");
    const Reading r = choose();
    if (hints_.type == Stored::unknown) source_.warn("read as ", describe(r), ", from ", payload_.describe());
    hints_.used.dump = true, hints_.used.type = r.stored;
    Entries entries;
    for (Index k = 0; k < r.matrices; ++k) {
      const std::string name = is_one_record && r.matrices == 1 ? source_.array_name()
                               : r.matrices == 1                ? ""
                               : k == 0                         ? "A"
                                                                : "B";
      entries.push_back({name, is_square_ ? cli::describe({r.order, r.order}) : join(r.entries),
                         [dump = *this, r, k] { return dump.load(r, k); }});
    }
    return entries;
  }

 private:
  Table load(const Reading& r, Index matrix) const {
    source_.require_memory(double(r.entries) * double(r.parts()) * sizeof(double),
                           "the file holds " + describe(r));
    const Index rows = is_square_ ? r.order : 1;
    Table table{Matrix::zeros(rows, r.entries / rows, r.parts() == 2), {}, Origin::dump};
    table.matrix.by_columns = false;
    Index offset = r.start(matrix);
    const auto next = [&](char* into, Index count) {
      return payload_.read(std::exchange(offset, offset + count), into, count), count;
    };
    read_scalars(next, r.type(), r.swap, table.matrix.values);
    // A record for each line may hold a row as well as a column.
    table.is_fortran_record = payload_.records() > 0 && payload_.records() <= r.matrices * (1 + r.sizes) &&
                              payload_.records() != r.matrices * r.order;
    return table;
  }

  std::string describe(const Reading& r) const {
    return join(r.matrices == 2 ? "A and B, each " : "",
                is_square_ ? cli::describe({r.order, r.order}) : counted(r.entries, "value"), " of ",
                type_names[static_cast<int>(r.stored) - 1], r.is_big_endian() ? ", big-endian" : "",
                r.sizes > 0 ? ", after the size" : "");
  }

  std::string describe(const Readings& readings) const {
    std::string list;
    for (const Reading& r : readings) list += join(list.empty() ? "" : "; or ", describe(r));
    return list;
  }

  // Whether the length fits, and any sizes in the file do. It completes the reading.
  bool fits(Reading& r) const {
    const Index bytes = payload_.size() - r.header_bytes() * (r.repeats_sizes ? 2 : 1);
    if (r.size_bytes > payload_.first_piece() || bytes <= 0 || bytes % (r.matrices * r.entry_bytes()) != 0)
      return false;
    r.entries = bytes / (r.matrices * r.entry_bytes());
    r.order = is_square_ ? exact_root(r.entries) : purpose_.role ? triangular_root(r.entries) : purpose_.rows;
    if (r.order == 0) return false;
    const auto is_size = [&](double size) {
      return size == double(r.order) ||
             (purpose_.role == Role::h && r.matrices == 1 && 2 * size == double(r.order)) ||
             (!purpose_.role && size * double(r.order) == double(r.entries));
    };
    if (purpose_.role) {
      const bool states_one = hints_.size == 1 || purpose_.rows == 1 || r.sizes > 0;
      if ((hints_.size > 0 && purpose_.role != Role::d && !is_size(double(hints_.size))) ||
          (r.order == 1 && !states_one))
        return false;
    } else if (r.matrices > 1 || r.entries % r.order != 0 ||
               (purpose_.cols > 0 && r.entries != r.order * purpose_.cols)) {
      return false;
    }
    for (Index k = 0; k < r.sizes * (r.repeats_sizes ? 2 : 1); ++k) {
      std::array<char, 8> size{};
      payload_.read(r.start(k / r.sizes) - r.header_bytes() + k % r.sizes * r.size_bytes, size.data(),
                    r.size_bytes);
      if (!is_size(integer_from(size.data(), r.size_bytes, r.swap))) return false;
    }
    return true;
  }

  Readings fitting_readings() const {
    Readings readings;
    for (const Stored stored : {Stored::float64, Stored::complex128, Stored::float32, Stored::complex64}) {
      for (const bool swap : {false, true}) {
        for (const auto& [sizes, size_bytes] : {std::pair(0, 0), {1, 4}, {2, 4}, {1, 8}, {2, 8}}) {
          for (const auto& [matrices, repeats] : {std::pair(1, false), {2, false}, {2, true}}) {
            Reading r{stored, swap, sizes, size_bytes, matrices, repeats};
            const bool is_allowed =
                (hints_.type == Stored::unknown || hints_.type == stored) &&
                (hints_.endian == Endian::unknown || (hints_.endian == Endian::big) == r.is_big_endian()) &&
                (payload_.records() == 0 || swap == payload_.is_swapped()) && (sizes > 0 || !repeats);
            if (is_allowed && fits(r)) readings.push_back(r);
          }
        }
      }
    }
    return readings;
  }

  // Some rows and the same columns, from both ends and in between. Of a list, as many entries.
  Matrix sample(const Reading& r, Index matrix) const {
    constexpr Index most = 12;  // rows: few, since each entry takes a read of its own
    const Index n = is_square_ ? r.order : r.entries, count = std::min(n, is_square_ ? most : most * most);
    const auto place = [&](Index k) { return k < count / 2 ? k : n - 1 - (count - 1 - k) * (n / count); };
    Matrix found = Matrix::zeros(count, is_square_ ? count : 1, r.parts() == 2);
    for (Index k = 0; k < found.count(); ++k) {
      std::array<char, 16> bytes{};
      payload_.read(
          r.start(matrix) + (place(k % count) + (is_square_ ? n * place(k / count) : 0)) * r.entry_bytes(),
          bytes.data(), r.entry_bytes());
      r.type().convert(bytes.data(), r.parts(), r.swap, &found.values[k * r.parts()]);
    }
    return found;
  }

  // A wrong type or byte order gives wild exponents.
  static bool has_usual_sizes(const Matrix& m) {
    constexpr double least_usual = 1e-10, largest_usual = 1e10;  // wide enough for hartree, eV or 1/cm
    const bool are_finite = std::all_of(m.values.data(), m.values.data() + m.values.size(),
                                        [](double value) { return std::isfinite(value); });
    return are_finite && (m.largest() == 0 || (m.largest() > least_usual && m.largest() < largest_usual));
  }

  // In H, two entries across the diagonal are conjugate, or opposite to that. A triangle of zeros does no
  // harm.
  static bool has_symmetry(const Matrix& m, Role role) {
    double defect = 0, lower = 0, upper = 0;
    for (Index j = 0; j < m.cols; ++j) {
      if (role != Role::b && std::abs(m.get(j, j).imag()) > slight_asymmetry * m.largest()) return false;
      for (Index i = j + 1; i < m.rows; ++i) {
        const Complex below = m.get(i, j), above = role == Role::b ? m.get(j, i) : std::conj(m.get(j, i));
        defect = std::max(defect, std::min(magnitude(below - above),
                                           role == Role::h ? magnitude(below + above) : HUGE_VAL));
        lower = std::max(lower, magnitude(below)), upper = std::max(upper, magnitude(above));
      }
    }
    return (m.rows > 2 && (lower == 0 || upper == 0)) || is_slight_asymmetry(defect, m.largest(), lower);
  }

  bool is_sound(const Reading& r) const {
    for (Index k = 0; k < r.matrices; ++k) {
      const Matrix m = sample(r, k);
      if (!has_usual_sizes(m) || (is_square_ && !has_symmetry(m, r.matrices == 1 ? *purpose_.role
                                                                 : k == 0        ? Role::a
                                                                                 : Role::b)))
        return false;
    }
    return true;
  }

  Reading choose() const {
    Readings readings = fitting_readings();
    const std::string content = "binary data, " + payload_.describe();
    if (readings.empty()) {
      source_.fail(
          payload_.seems_truncated() ? "truncated Fortran records, or other " : "", content,
          ", which fits no ",
          purpose_.role ? "square matrix, nor A and B," : join("array with ", counted(purpose_.rows, "row")),
          hints_.type != Stored::unknown || hints_.size > 0 || hints_.endian != Endian::unknown
              ? " with this --type, --size and --endian"
              : " of any type",
          ". Is it truncated, or text with a NUL byte?",
          payload_.records() > 1 ? " FILE:K takes record K alone." : "",
          is_square_ ? " A packed triangle needs --packed upper or lower" : "");
    }
    Readings sound = readings;
    std::erase_if(sound, [&](const Reading& r) { return !is_sound(r); });
    if (sound.empty()) {
      prefer(readings, [&](const Reading& r) { return has_usual_sizes(sample(r, 0)); });
      prefer(readings, [](const Reading& r) { return !r.swap; });
      if (hints_.type == Stored::unknown) {
        source_.fail("ambiguous ", content, ". It may be ", describe(readings), ". But none has ",
                     is_square_ ? "the symmetry and " : "",
                     "entries of a usual size. To read it all the same, give --type and --size");
      }
    } else {
      readings = sound;
      // Imaginary parts that change their sign across the diagonal are no accident.
      if (is_square_)
        prefer(readings, [&](const Reading& r) {
          return (r.matrices == 2 || purpose_.role != Role::b) && sample(r, 0).has_imaginary_part();
        });
    }
    if (purpose_.role && purpose_.rows > 0) {  // B is stored as A is
      prefer(readings, [&](const Reading& r) { return r.order == purpose_.rows; });
      prefer(readings, [&](const Reading& r) { return r.stored == hints_.used.type; });
    }
    const auto is_zero = [&](const Reading& r) {
      return sample(r, 0).largest() == 0 && r.order == readings[0].order;
    };
    if (readings.size() > 1 &&
        !(std::all_of(readings.begin(), readings.end(), is_zero) && holds_only_zeros()))
      source_.fail("ambiguous ", content, ". It may be ", describe(readings),
                   ". Say which with --type, --size or --endian");
    return readings[0];
  }

  bool holds_only_zeros() const {
    std::vector<char> chunk(1 << 16);
    for (Index offset = 0; offset < payload_.size(); offset += std::ssize(chunk)) {
      const Index count = std::min(std::ssize(chunk), payload_.size() - offset);
      payload_.read(offset, chunk.data(), count);
      if (std::count(chunk.begin(), chunk.begin() + count, '\0') < count) return false;
    }
    return true;
  }

  Source& source_;
  Purpose purpose_;
  const LayoutHints& hints_;
  Payload payload_;
  bool is_square_;
};

}  // namespace

Entries read_dump(Source& source, const Purpose& purpose, const LayoutHints& hints) {
  const std::string& name = source.array_name();
  Index record = 0;
  if (std::from_chars(name.data(), name.data() + name.size(), record).ptr != name.data() + name.size() ||
      record < 0)
    record = 0;
  return Dump(source, purpose, hints, record).read(record > 0);
}

}  // namespace bsda::cli
