#include "drivers/local_instance.hpp"

BSDA_INSTANTIATE_LOCAL(float)
