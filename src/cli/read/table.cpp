#include "cli/read/table.hpp"

#include <array>

#include "cli/read/binary/formats.hpp"
#include "cli/read/text/text.hpp"

namespace bsda::cli {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view signature;
  std::string_view advice;
};

constexpr std::array foreign_formats{
    Foreign{"\x1f\x8b"sv, "compressed with gzip. Unpack it, or pass <(zcat FILE)"},
    Foreign{"\xfd\x37zXZ"sv, "compressed with xz. Unpack it, or pass <(xzcat FILE)"},
    Foreign{"BZh9"sv, "compressed with bzip2. Unpack it, or pass <(bzcat FILE)"},
    Foreign{"CDF\1"sv, "a classic netCDF file. Convert it with nccopy -k netCDF-4"},
    Foreign{"CDF\2"sv, "a classic netCDF file. Convert it with nccopy -k netCDF-4"},
    Foreign{"CDF\5"sv, "a classic netCDF file. Convert it with nccopy -k netCDF-4"},
    Foreign{"MATLAB 5.0 MAT"sv, "a MAT-file. Save the matrix with writematrix"},
    Foreign{"MATLAB 7.3 MAT"sv, "a MAT-file. Save the matrix with writematrix"},
    Foreign{"version https://git-lfs"sv, "a Git LFS pointer. Fetch the data with git lfs pull"},
};

// HDF5's signature may follow a user block of 512 bytes, or of twice that, and so on.
bool has_user_block(Source& source) {
  std::string bytes(4, ' ');
  source.seek(0);  // which gives a pipe its size
  for (Index offset = 512; offset < source.size() && bytes != "\x89HDF"; offset *= 2)
    source.seek(offset), source.read(bytes.data(), std::ssize(bytes));
  source.seek(0);
  return bytes == "\x89HDF";
}

Entries all_entries(Source& source, const Purpose& purpose, const LayoutHints& hints) {
  const std::string_view head = source.head();
  if (head.starts_with("\x93NUM")) return read_npy_arrays(source);
  if (head.starts_with("PK\3\4")) return read_npz(source);
  if (head.starts_with("\x89HDF")) return read_hdf5(source);
  for (const auto& format : foreign_formats) {
    if (head.starts_with(format.signature)) source.fail("this is ", format.advice);
  }
  const bool is_binary = !is_text(head, hints.type != Stored::unknown);
  if ((is_binary || source.size()) && has_user_block(source)) return read_hdf5(source);
  if (is_binary) return read_dump(source, purpose, hints);
  Lines lines(source);
  return read_text(lines, hints);
}

}  // namespace

Entry entry_for(std::string name, Table table) {
  const std::string shape =
      describe(table.axes.empty() ? Axes{table.matrix.rows, table.matrix.cols} : table.axes);
  return {std::move(name), shape,
          [held = std::make_shared<Table>(std::move(table))] { return std::move(*held); }};
}

const Entry* find_entry(const Entries& entries, std::string_view name) {
  for (const bool exactly : {true, false}) {
    const auto fits = [&](const Entry& entry) {
      return exactly ? entry.name == name : lower_case(entry.name) == lower_case(name);
    };
    if (std::count_if(entries.begin(), entries.end(), fits) == 1)
      return &*std::find_if(entries.begin(), entries.end(), fits);
  }
  return nullptr;
}

void ask_for_name(const Source& source, const Entries& entries, std::string_view cause) {
  constexpr std::size_t most = 60;
  std::string list;
  for (std::size_t k = 0; k < std::min(entries.size(), most); ++k) {
    list += join(k == 0 ? "" : ", ", entries[k].name.empty() ? join(k + 1) : entries[k].name, " (",
                 entries[k].shape, ')');
  }
  source.fail(cause, ". It holds ", entries.empty() ? "no array" : list,
              entries.size() > most ? " and more" : "", entries.empty() ? "" : ". Choose one as FILE:NAME");
}

Entries read_entries(Source& source, const Purpose& purpose, const LayoutHints& hints) {
  Entries entries = all_entries(source, purpose, hints);
  const std::string& name = source.array_name();
  if (name.empty()) std::erase_if(entries, [](const Entry& entry) { return entry.is_size; });
  if (name.empty()) return entries;
  if (const Entry* entry = find_entry(entries, name)) return {*entry};
  for (std::size_t k = 0; k < entries.size(); ++k) {
    if (name == std::to_string(k + 1)) return {entries[k]};
  }
  if (entries.size() == 1 && entries[0].name.empty())
    source.fail("the file holds one array, of ", entries[0].shape, ", which has no name. Leave out :", name);
  ask_for_name(source, entries, "the file has not exactly one array named " + excerpt(name));
}

Table read_table(Source& source, const Purpose& purpose, const LayoutHints& hints) {
  const Entries entries = read_entries(source, purpose, hints);
  if (entries.size() == 1) return entries[0].load();
  for (const auto name : {purpose.name, purpose.name == "dipoles" ? "d"sv : purpose.name}) {
    if (const Entry* entry = find_entry(entries, name)) return entry->load();
  }
  ask_for_name(source, entries,
               join("ambiguous: which array is ", purpose.name == "dipoles" ? "that of the " : "",
                    purpose.name, "? None has that name alone"));
}

std::string describe_shape(const Table& table) {
  if (!table.irregularity.empty()) return table.irregularity;
  if (!table.axes.empty()) return "it is an array of " + describe(table.axes);
  return join("it has ", counted(table.matrix.rows, "row"), " and ", counted(table.matrix.cols, "column"),
              table.last_title_line > 0 ? join(" after the title on line ", table.last_title_line) : "");
}

}  // namespace bsda::cli
