// A dataset of an HDF5 or netCDF-4 file, through libhdf5.
#include <filesystem>

#include "cli/read/binary/formats.hpp"
#include "cli/read/binary/scalars.hpp"

#ifdef BSDA_WITH_HDF5
#include <hdf5.h>
#endif

namespace bsda::cli {

#ifdef BSDA_WITH_HDF5
namespace {

struct Handle {
  explicit Handle(hid_t opened) : id(opened) {}
  Handle(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id); }  // which ignores the id of a failure
  operator hid_t() const { return id; }
  const hid_t id;
};

// Names the deepest cause of the last failure. An unknown version means that a later libhdf5 wrote the file.
[[noreturn]] void fail_to_open(const Source& source, const char* what) {
  std::array<char, 128> cause{};
  const auto keep = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    return depth > 0 ? 0 : std::min(std::snprintf(static_cast<char*>(text), 128, "%s", error->desc), 0);
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, cause.data());
  const bool is_newer = std::strstr(cause.data(), "version") != nullptr;
  source.fail("libhdf5 ", H5_VERS_MAJOR, '.', H5_VERS_MINOR, " cannot open ", what, " (", cause.data(), "): ",
              is_newer ? "it has a newer format. Build the tool with a later HDF5, or save a .npy"
                       : "it is damaged or truncated, or a program is still writing it");
}

Axes shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::array<hsize_t, H5S_MAX_RANK> lengths{};
  const int rank = H5Sget_simple_extent_dims(space, lengths.data(), nullptr);
  if (rank <= 0) return {std::max<Index>(H5Sget_simple_extent_npoints(space), 0)};
  for (hsize_t& length : lengths) length = std::min<hsize_t>(length, INT64_MAX);
  return {lengths.begin(), lengths.begin() + rank};
}

Entries list_datasets(hid_t file) {
  const auto visit = [](hid_t group, const char* name, const H5L_info_t* link,
                        void* entries) noexcept -> herr_t {
    const Handle dataset(link->type == H5L_TYPE_HARD ? H5Dopen2(group, name, H5P_DEFAULT) : -1);
    try {
      if (dataset >= 0)
        static_cast<Entries*>(entries)->push_back({join('/', name), describe(shape_of(dataset)), {}});
    } catch (const std::exception&) {
      return -1;
    }
    return 0;
  };
  Entries entries;
  H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, visit, &entries);
  // Matrices first, since a long list is cut.
  std::stable_partition(entries.begin(), entries.end(),
                        [](const Entry& entry) { return entry.shape.find('x') != std::string::npos; });
  return entries;
}

bool is_number(hid_t type) { return H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER; }

// Not valid unless the attribute exists, and holds one value.
hid_t open_attribute(hid_t dataset, const char* name) {
  const Handle attribute(H5Aopen(dataset, name, H5P_DEFAULT)), space(H5Aget_space(attribute));
  return H5Sget_simple_extent_npoints(space) == 1 ? H5Aopen(dataset, name, H5P_DEFAULT) : -1;
}

double number_attribute(const Source& source, hid_t dataset, const char* name, double value) {
  if (H5Aexists(dataset, name) > 0 &&
      H5Aread(Handle(open_attribute(dataset, name)), H5T_NATIVE_DOUBLE, &value) < 0)
    source.fail("its attribute ", name, " is not one number");
  return value;
}

std::string text_attribute(hid_t dataset, const char* name) {
  const Handle attribute(open_attribute(dataset, name)), type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING) return "";
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    H5Aread(attribute, type, static_cast<void*>(&text));
    const std::unique_ptr<char, decltype(&H5free_memory)> held(text, H5free_memory);
    return text != nullptr ? text : "";
  }
  std::array<char, 64> text{};
  return H5Tget_size(type) < text.size() && H5Aread(attribute, type, text.data()) >= 0 ? text.data() : "";
}

// One entry in memory, whose parts have the type part_type.
hid_t entry_type(const Source& source, hid_t type, hid_t part_type) {
  if (is_number(type)) return H5Tcopy(part_type);
#if H5_VERSION_GE(2, 0, 0)
  if (H5Tget_class(type) == H5T_COMPLEX) return H5Tcomplex_create(part_type);
#endif
  std::array<std::string, 2> names;  // such as r and i, or real and imag
  for (unsigned k = 0; H5Tget_class(type) == H5T_COMPOUND && H5Tget_nmembers(type) == 2 && k < 2; ++k) {
    const std::unique_ptr<char, decltype(&H5free_memory)> name(H5Tget_member_name(type, k), H5free_memory);
    const auto part = std::string_view("ri").find(static_cast<char>(name ? *name | 0x20 : ' '));
    if (part < 2 && is_number(Handle(H5Tget_member_type(type, k)))) names[part] = name.get();
  }
  if (names[0].empty() || names[1].empty())
    source.fail("the dataset holds neither numbers nor a compound type with the parts r and i");
  const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * H5Tget_size(part_type));
  for (std::size_t k = 0; k < 2; ++k)
    H5Tinsert(pair, names[k].c_str(), k * H5Tget_size(part_type), part_type);
  return pair;
}

// Calls use(selection), for as long as that returns true, for each chunk that no program has written.
void for_each_absent_chunk(hid_t dataset, auto use) {
  const Handle space(H5Dget_space(dataset)), layout(H5Dget_create_plist(dataset));
  std::array<hsize_t, H5S_MAX_RANK> lengths{}, chunk{}, start{}, count{};
  const int rank = H5Sget_simple_extent_dims(space, lengths.data(), nullptr);
  if (H5Pget_layout(layout) != H5D_CHUNKED || H5Pget_chunk(layout, rank, chunk.data()) != rank) return;
  hsize_t all = 1, stored = 0, bytes = 0;
  for (int k = 0; k < rank; ++k) all *= (lengths[k] + chunk[k] - 1) / chunk[k];
  if (H5Dget_num_chunks(dataset, space, &stored) >= 0 && stored == all) return;  // each search below is slow
  for (int axis = 0; axis >= 0;) {
    if (H5Dget_chunk_info_by_coord(dataset, start.data(), nullptr, nullptr, &bytes) < 0 || bytes == 0) {
      for (int k = 0; k < rank; ++k) count[k] = std::min(chunk[k], lengths[k] - start[k]);
      H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);
      if (!use(space)) return;
    }
    for (axis = rank - 1; axis >= 0 && (start[axis] += chunk[axis]) >= lengths[axis]; --axis) start[axis] = 0;
  }
}

// Whether source number k of a virtual dataset in this file can be opened, and is whole.
bool has_source(hid_t layout, std::size_t k, const std::filesystem::path& file) {
  std::array<char, 4096> given{}, name{};
  H5Pget_virtual_filename(layout, k, given.data(), given.size());
  H5Pget_virtual_dsetname(layout, k, name.data(), name.size());
  const std::filesystem::path path = given.data() == std::string_view(".") ? file : given.data();
  const char* prefix = std::getenv("HDF5_VDS_PREFIX");
  for (const auto& place : {(prefix != nullptr ? prefix : "") / path, file.parent_path() / path, path,
                            file.parent_path() / path.filename()}) {
    const Handle source(H5Fopen(place.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    if (source < 0) continue;
    const Handle dataset(H5Dopen2(source, name.data(), H5P_DEFAULT));
    H5D_space_status_t status{};
    bool is_whole = H5Dget_space_status(dataset, &status) >= 0 && status != H5D_SPACE_STATUS_NOT_ALLOCATED;
    for_each_absent_chunk(dataset, [&](hid_t) { return is_whole = false; });
    return is_whole;
  }
  return false;
}

// libhdf5 reads absent chunks and absent sources as if they were data.
void mark_gaps(Source& source, hid_t dataset, Matrix& matrix) {
  const Handle layout(H5Dget_create_plist(dataset));
  std::size_t sources = 0;
  const bool is_virtual = H5Pget_layout(layout) == H5D_VIRTUAL && H5Pget_virtual_count(layout, &sources) >= 0;
  std::vector<char> gaps(is_virtual ? matrix.count() : 0, 1);
  const auto mark = [&](hid_t selection, char flag) {
    gaps.resize(matrix.count());
    return H5Dfill(&flag, H5T_NATIVE_CHAR, gaps.data(), H5T_NATIVE_CHAR, selection) >= 0;
  };
  for_each_absent_chunk(dataset, [&](hid_t chunk) { return mark(chunk, 1); });
  for (std::size_t k = 0; k < sources; ++k) {
    const Handle part(H5Pget_virtual_vspace(layout, k));
    if (H5Sget_select_npoints(part) < 0) return;  // an unlimited one ends where its sources do
    if (has_source(layout, k, source.path_for_library())) mark(part, 0);
  }
  for (Index k = 0; k < std::ssize(gaps); ++k)
    if (gaps[k] != 0) matrix.set(k, missing_value);
}

// Entries at a value that stands for none. A dataset's own fill value of 0 is merely the default.
void mark_fill_values(hid_t dataset, hid_t entry, Matrix& matrix) {
  constexpr double netcdf_fill = 9.969209968386869e36;
  const Handle layout(H5Dget_create_plist(dataset));
  std::vector<Complex> fills{netcdf_fill, {netcdf_fill, netcdf_fill}};
  if (Complex fill; H5Pget_fill_value(layout, entry, &fill) >= 0 && fill != 0.0) fills.push_back(fill);
  for (const char* name : {"_FillValue", "missing_value"})
    if (Complex z; H5Aread(Handle(open_attribute(dataset, name)), entry, &z) >= 0) fills.push_back(z);
  for (Index k = 0; k < matrix.count(); ++k)
    if (std::find(fills.begin(), fills.end(), matrix.get(k)) != fills.end()) matrix.set(k, missing_value);
}

// The library converts compound types slowly, so single precision is read into the upper half, and widened.
void read_values(const Source& source, hid_t dataset, hid_t type, Matrix& matrix) {
  const Handle part(H5Tget_class(type) == H5T_COMPOUND ? H5Tget_member_type(type, 0) : H5Tcopy(type));
  const bool is_single =
      H5Tget_class(part) != H5T_INTEGER && Index(H5Tget_size(type)) == matrix.parts() * Index{sizeof(float)};
  const Handle wanted(entry_type(source, type, is_single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE));
  char* stored = reinterpret_cast<char*>(matrix.values.data()) + (is_single ? matrix.values.size() * 4 : 0);
  if (H5Dread(dataset, wanted, H5S_ALL, H5S_ALL, H5P_DEFAULT, stored) < 0)
    source.fail("cannot read the dataset: it is damaged, or needs a filter that this libhdf5 lacks");
  const auto next = [&](char* into, Index bytes) {
    return std::copy_n(std::exchange(stored, stored + bytes), bytes, into) - into;
  };
  if (is_single) read_scalars(next, scalar<float>('f'), false, matrix.values);
}

Table read_dataset(Source& source, hid_t dataset) {
  const Handle type(H5Dget_type(dataset)), entry(entry_type(source, type, H5T_NATIVE_DOUBLE));
  const bool is_complex = !is_number(type);
  const Axes shape = shape_of(dataset);
  double entries = 1;
  for (const Index length : shape) entries *= double(length);
  if (entries == 0) source.fail("the dataset is empty: ", describe(shape));
  source.require_memory(entries * (is_complex ? 2 : 1) * sizeof(double),
                        join("the dataset has ", describe(shape), " entries"));
  if (H5D_space_status_t status{};
      H5Dget_space_status(dataset, &status) >= 0 && status == H5D_SPACE_STATUS_NOT_ALLOCATED)
    source.fail("the dataset was declared, but never written");

  Table table{Matrix::zeros(shape[0], Index(entries) / shape[0], is_complex),
              shape.size() > 2 ? shape : Axes{}, Origin::hdf5};
  table.matrix.by_columns = false;
  read_values(source, dataset, type, table.matrix);
  mark_gaps(source, dataset, table.matrix);
  mark_fill_values(dataset, entry, table.matrix);
  table.unit = text_attribute(dataset, "units");

  // netCDF's packing.
  const double factor = number_attribute(source, dataset, "scale_factor", 1);
  const double offset = number_attribute(source, dataset, "add_offset", 0);
  for (Index k = 0; (factor != 1 || offset != 0) && k < table.matrix.values.size(); ++k)
    table.matrix.values[k] = factor * table.matrix.values[k] + offset;
  return table;
}

}  // namespace

Entries read_hdf5(Source& source) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const std::string path = source.path_for_library();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  if (path.starts_with("/dev/fd/")) H5Pset_fapl_stdio(access);  // the default driver wants a file with a name
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
  if (file < 0) fail_to_open(source, "this HDF5 file");
  const std::string& name = source.array_name();
  if (name.empty()) ask_for_name(source, list_datasets(file), "an HDF5 file needs the name of a dataset");
  const char* link = name.c_str();
  const bool exists = H5Lexists(file, link, H5P_DEFAULT) > 0 && Handle(H5Gopen2(file, link, H5P_DEFAULT)) < 0;
  const Handle dataset(H5Dopen2(file, link, H5P_DEFAULT));
  if (dataset < 0 && exists) fail_to_open(source, "the dataset");
  if (dataset < 0) ask_for_name(source, list_datasets(file), "the file has no dataset " + excerpt(name));
  return {entry_for(name, read_dataset(source, dataset))};
}
#else
Entries read_hdf5(Source& source) {
  source.fail(
      "this is an HDF5 or netCDF-4 file, and the tool was built without libhdf5. Save the matrix with "
      "numpy.save");
}
#endif

}  // namespace bsda::cli
