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

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes = prefix + std::string(data, data + size);
  if (!bsda::cli::read_anything(bytes)) std::abort();
  return 0;
}
