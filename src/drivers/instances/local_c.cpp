#include "drivers/instances/local.hpp"

BSDA_INSTANTIATE_LOCAL(std::complex<float>)
