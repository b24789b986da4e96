// The libFuzzer entry point. A fixed prefix starts every input, and so holds the fuzzer to one reader.
#include <cstdint>
#include <cstdlib>

#include "fuzz/read_anything.hpp"

#if defined(BSDA_FUZZ_NPY)
constexpr const char* prefix = "\x93NUMPY";
#elif defined(BSDA_FUZZ_MATRIX_MARKET)
constexpr const char* prefix = "%%MatrixMarket matrix ";
#else
constexpr const char* prefix = "";
#endif

#if defined(BSDA_FUZZ_DUMP)
constexpr bool wants_binary = true;
#elif defined(BSDA_FUZZ_TEXT)
constexpr bool wants_binary = false;
#endif

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes = prefix + std::string(data, data + size);
  // Archives and HDF5 are for their own libraries to read.
  if (bytes.starts_with("PK") || bytes.starts_with("\x89HDF")) return 0;
#if defined(BSDA_FUZZ_DUMP) || defined(BSDA_FUZZ_TEXT)
  if (bsda::cli::is_text(std::string_view(bytes).substr(0, 256), false) == wants_binary) return 0;
#endif
  if (!bsda::cli::read_anything(bytes)) std::abort();
  return 0;
}
