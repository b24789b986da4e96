#include "cli/read/table.hpp"

#include <array>

namespace bsda::cli {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view signature;
  std::string_view advice;
};

constexpr std::array foreign_formats{
    Foreign{"PK\3\4"sv, "a zip archive, such as .npz or .xlsx. Unzip a .npz; save a sheet as CSV"},
    Foreign{"\x1f\x8b"sv, "compressed with gzip. Unpack it, or pass <(zcat FILE)"},
    Foreign{"\xfd\x37zXZ"sv, "compressed with xz. Unpack it, or pass <(xzcat FILE)"},
    Foreign{"BZh9"sv, "compressed with bzip2. Unpack it, or pass <(bzcat FILE)"},
    Foreign{"\x89HDF"sv, "an HDF5 or netCDF-4 file. Save the matrix with numpy.save"},
    Foreign{"CDF\1"sv, "a netCDF file. Save the matrix with numpy.save"},
    Foreign{"CDF\2"sv, "a netCDF file. Save the matrix with numpy.save"},
    Foreign{"MATLAB 5.0 MAT"sv, "a MAT-file. Save the matrix with writematrix"},
    Foreign{"MATLAB 7.3 MAT"sv, "a MAT-file. Save the matrix with writematrix"},
    Foreign{"version https://git-lfs"sv, "a Git LFS pointer. Fetch the data with git lfs pull"},
};

}  // namespace

Table read_table(Source& source) {
  if (source.head().starts_with("\x93NUM")) return read_npy(source);
  for (const auto& format : foreign_formats) {
    if (source.head().starts_with(format.signature)) source.fail("this is ", format.advice);
  }
  Lines lines(source);
  return read_text(lines);
}

}  // namespace bsda::cli
