#include "drivers/instances/distributed.hpp"

BSDA_INSTANTIATE_DISTRIBUTED(float)
