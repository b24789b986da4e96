// A dataset of an HDF5 or netCDF-4 file, through libhdf5.
#include <array>
#include <cstring>

#include "cli/read/binary/formats.hpp"

#ifdef BSDA_WITH_HDF5
#include <hdf5.h>
#endif

namespace bsda::cli {

#ifdef BSDA_WITH_HDF5
namespace {

class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

Axes shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::array<hsize_t, H5S_MAX_RANK> lengths{};
  const int rank = H5Sget_simple_extent_dims(space, lengths.data(), nullptr);
  if (rank <= 0) return {std::max<Index>(H5Sget_simple_extent_npoints(space), 0)};
  Axes shape;
  for (int k = 0; k < rank; ++k) shape.push_back(Index(std::min<hsize_t>(lengths[k], INT64_MAX)));
  return shape;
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

// The names of the real and the imaginary part of a compound type, such as r and i, or real and imag.
std::array<std::string, 2> part_names(const Source& source, hid_t type) {
  std::array<std::string, 2> names;
  for (unsigned k = 0; H5Tget_class(type) == H5T_COMPOUND && H5Tget_nmembers(type) == 2 && k < 2; ++k) {
    const std::unique_ptr<char, decltype(&H5free_memory)> name(H5Tget_member_name(type, k), H5free_memory);
    const auto part = std::string_view("ri").find(static_cast<char>(name ? *name | 0x20 : ' '));
    if (part < 2 && is_number(Handle(H5Tget_member_type(type, k)))) names[part] = name.get();
  }
  if (names[0].empty() || names[1].empty())
    source.fail("the dataset holds neither numbers nor a compound type with the parts r and i");
  return names;
}

std::optional<double> number_attribute(const Source& source, hid_t dataset, const char* name) {
  if (H5Aexists(dataset, name) <= 0) return std::nullopt;
  const Handle attribute(H5Aopen(dataset, name, H5P_DEFAULT));
  double value = 0;
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1 ||
      H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) < 0)
    source.fail("its attribute ", name, " is not one number");
  return value;
}

std::string text_attribute(hid_t dataset, const char* name) {
  const Handle attribute(H5Aexists(dataset, name) > 0 ? H5Aopen(dataset, name, H5P_DEFAULT) : -1),
      type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1)
    return "";
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    H5Aread(attribute, type, static_cast<void*>(&text));
    const std::unique_ptr<char, decltype(&H5free_memory)> held(text, H5free_memory);
    return text != nullptr ? text : "";
  }
  std::array<char, 64> text{};
  return H5Tget_size(type) < text.size() && H5Aread(attribute, type, text.data()) >= 0 ? text.data() : "";
}

// The library converts compound types slowly, so single precision is read as it is, and widened in place.
void read_values(const Source& source, hid_t dataset, hid_t type, Matrix& matrix) {
  const Handle part(matrix.is_complex ? H5Tget_member_type(type, 0) : H5Tcopy(type));
  const bool is_single =
      H5Tget_class(part) == H5T_FLOAT && Index(H5Tget_size(type)) == matrix.parts() * Index{sizeof(float)};
  const hid_t scalar = is_single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
  const Handle wanted(matrix.is_complex ? H5Tcreate(H5T_COMPOUND, 2 * H5Tget_size(scalar)) : H5Tcopy(scalar));
  if (matrix.is_complex) {
    const auto names = part_names(source, type);
    for (std::size_t k = 0; k < 2; ++k) H5Tinsert(wanted, names[k].c_str(), k * H5Tget_size(scalar), scalar);
  }
  Buffer<double>& values = matrix.values;
  if (H5Dread(dataset, wanted, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0)
    source.fail("cannot read the dataset: it is damaged, or needs a filter that this libhdf5 lacks");
  std::array<float, 1024> chunk{};
  for (Index end = is_single ? values.size() : 0; end > 0; end -= std::ssize(chunk)) {
    const Index first = std::max<Index>(end - std::ssize(chunk), 0);
    std::memcpy(chunk.data(), reinterpret_cast<const char*>(values.data()) + first * sizeof(float),
                (end - first) * sizeof(float));
    std::copy_n(chunk.data(), end - first, &values[first]);
  }
}

Table read_dataset(const Source& source, hid_t dataset) {
  const Handle type(H5Dget_type(dataset));
  const bool is_complex = !is_number(type);
  if (is_complex) part_names(source, type);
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
  table.unit = text_attribute(dataset, "units");

  // netCDF's packing.
  const double factor = number_attribute(source, dataset, "scale_factor").value_or(1);
  const double offset = number_attribute(source, dataset, "add_offset").value_or(0);
  Buffer<double>& values = table.matrix.values;
  for (Index k = 0; (factor != 1 || offset != 0) && k < values.size(); ++k)
    values[k] = factor * values[k] + offset;
  return table;
}

}  // namespace

Entries read_hdf5(Source& source) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const std::string path = source.path_for_library();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  if (path.starts_with("/dev/fd/")) H5Pset_fapl_stdio(access);  // the default driver wants a file with a name
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
  if (file < 0) source.fail("this HDF5 file is damaged or truncated, or a program is still writing it");
  const std::string& name = source.array_name();
  if (name.empty()) ask_for_name(source, list_datasets(file), "an HDF5 file needs the name of a dataset");
  const Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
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
