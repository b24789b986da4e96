#include "bsda.h"

const char* bsda_version() { return BSDA_VERSION; }
