// NumPy's .npz: a zip archive of .npy files, through libzip.
#include "cli/read/binary/formats.hpp"
#include "cli/read/binary/npy_header.hpp"

#ifdef BSDA_WITH_ZIP
#include <zip.h>
#endif

namespace bsda::cli {

#ifdef BSDA_WITH_ZIP
namespace {

using Archive = std::shared_ptr<zip_t>;

// Nothing is inflated beyond what the member's reader asks for.
Source open_member(const Source& source, const Archive& archive, const zip_stat_t& member,
                   const std::string& name) {
  zip_file_t* opened = zip_fopen_index(archive.get(), member.index, 0);
  if (opened == nullptr)
    source.fail("cannot open its member ", excerpt(name), ": ", zip_strerror(archive.get()));
  const std::shared_ptr<zip_file_t> file(opened, [archive](zip_file_t* own) { zip_fclose(own); });
  const auto read = [&source, file, name](char* into, Index count) {
    Index total = 0;
    for (Index got = 1; got > 0 && total < count; total += got) {
      got = zip_fread(file.get(), into + total,
                      std::min<Index>(count - total, 1 << 18));  // its checksum reads the cache
      if (got < 0) source.fail("its member ", excerpt(name), " is damaged: ", zip_file_strerror(file.get()));
    }
    return total;
  };
  return source.member(name, Index(std::min<zip_uint64_t>(member.size, INT64_MAX)), read);
}

std::string shape_of(const Source& source, const Archive& archive, const zip_stat_t& member,
                     const std::string& name) {
  try {
    Source header = open_member(source, archive, member, name);
    const Axes shape = read_npy_header(header).shape;
    return shape.empty() ? "1" : describe(shape);
  } catch (const Failure&) {  // it matters only if this member is chosen
    return "not readable";
  }
}

}  // namespace

Entries read_npz(Source& source) {
  int code = 0;
  zip_t* opened = zip_open(source.path_for_library().c_str(), ZIP_RDONLY, &code);
  if (opened == nullptr) source.fail("this zip archive, such as a .npz, is damaged or truncated");
  const Archive archive(opened, zip_discard);
  Entries entries;
  for (Index k = 0; k < zip_get_num_entries(opened, 0); ++k) {
    zip_stat_t member{};
    if (zip_stat_index(opened, k, 0, &member) != 0 || !std::string_view(member.name).ends_with(".npy"))
      continue;
    const std::string name(member.name, std::string_view(member.name).size() - 4);
    const auto load = [&source, archive, member, name] {
      Source array = open_member(source, archive, member, name);
      array.require_memory(double(member.size) - 4096, "the archive promises a member");
      Table table = read_npy(array);
      // At the end, libzip compares the checksum.
      if (char extra = 0; array.read(&extra, 1) > 0) array.fail("more data follows the array");
      return table;
    };
    entries.push_back({name, shape_of(source, archive, member, name), load});
  }
  if (entries.empty())
    source.fail("this zip archive holds no .npy file. Unzip it, or save a sheet of a .xlsx as CSV");
  return entries;
}
#else
Entries read_npz(Source& source) {
  source.fail("this is a zip archive, such as a .npz, and the tool was built without libzip. Unzip it");
}
#endif

}  // namespace bsda::cli
