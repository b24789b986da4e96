// The data of a .npy file, converted to double precision.
#include <limits>

#include "cli/read/binary/formats.hpp"
#include "cli/read/binary/npy_header.hpp"
#include "cli/read/binary/scalars.hpp"

namespace bsda::cli {
namespace {

// IEEE binary16.
struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = (bits >> 10) & 31;
    const int fraction = bits & 1023;
    if (exponent == 31) return fraction == 0 ? HUGE_VAL : std::numeric_limits<double>::quiet_NaN();
    const double size =
        exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
    return (bits >> 15) != 0 ? -size : size;
  }
};

constexpr std::array scalar_types{
    scalar<Half>('f'),          scalar<float>('f'),         scalar<double>('f'),
    scalar<long double>('f'),   scalar<float>('c'),         scalar<double>('c'),
    scalar<long double>('c'),   scalar<std::int8_t>('i'),   scalar<std::int16_t>('i'),
    scalar<std::int32_t>('i'),  scalar<std::int64_t>('i'),  scalar<std::uint8_t>('u'),
    scalar<std::uint16_t>('u'), scalar<std::uint32_t>('u'), scalar<std::uint64_t>('u'),
};

ScalarType find_type(const Source& source, std::string_view descr) {
  const std::string_view code = descr.substr(descr.find_first_of("<>=|") == 0 ? 1 : 0);
  for (const auto& type : scalar_types) {
    if (code == type.kind + std::to_string(type.bytes * (type.kind == 'c' ? 2 : 1))) return type;
  }
  source.fail("the array's type is ", excerpt(descr), ", not a float, complex or integer type",
              code.starts_with('O') ? ". If it is a sparse matrix, save its toarray()" : "");
}

[[noreturn]] void fail_truncated(const Source& source, const std::string& claim, double needed, Index found) {
  source.fail("truncated: ", claim, ", or ", needed < 1e18 ? join(Index(needed)) : join(needed),
              " bytes, but only ", found, " follow it");
}

}  // namespace

Table read_npy(Source& source) {
  const NpyHeader header = read_npy_header(source);
  const auto& shape = header.shape;
  const ScalarType type = find_type(source, header.descr);
  const bool is_complex = type.kind == 'c';
  const bool swap = header.descr.starts_with(std::endian::native == std::endian::little ? '>' : '<');
  if (shape.size() > 8) source.fail("the array has ", shape.size(), " axes, and is no matrix");

  double entries = 1;  // floating point cannot wrap around
  for (const Index length : shape) entries *= length;
  const std::string lengths = describe(shape);
  if (entries == 0) source.fail("the array is empty: ", lengths);
  const std::string claim = join("the header promises ", shape.empty() ? "1" : lengths, " entries");
  const double scalars = entries * (is_complex ? 2 : 1);
  const double bytes = scalars * type.bytes;
  if (const auto left = source.remaining(); left && *left < bytes)
    fail_truncated(source, claim, bytes, *left);
  source.require_memory(scalars * sizeof(double), claim);

  Table table;
  const Index rows = shape.empty() ? 1 : shape[0];
  table.matrix = Matrix::zeros(rows, Index(entries) / rows, is_complex);
  const Index got = read_scalars([&](char* into, Index count) { return source.read(into, count); }, type,
                                 swap, table.matrix.values);
  if (got < bytes) fail_truncated(source, claim, bytes, got);

  if (shape.size() > 2) {
    table.axes = shape;
    if (header.fortran_order) table.matrix = in_c_order(table.matrix, shape);
  }
  table.matrix.by_columns = header.fortran_order && shape.size() <= 2;
  return table;
}

Entries read_npy_arrays(Source& source) {
  Entries entries;
  double bytes = 0;
  do {
    Table table = read_npy(source);
    bytes += double(table.matrix.values.size()) * sizeof(double);
    source.require_memory(bytes / 4, "the file goes on with further arrays");
    entries.push_back(entry_for("", std::move(table)));
  } while (source.peek() == '\x93');
  if (source.peek()) source.warn("more data follows the array, and is ignored");
  return entries;
}

}  // namespace bsda::cli
