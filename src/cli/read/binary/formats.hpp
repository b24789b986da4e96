// The readers of binary files.
#pragma once

#include "cli/read/table.hpp"

namespace bsda::cli {

// One array, which leaves the source at its end.
Table read_npy(Source& source);
// One, or several that were saved to the same file.
Entries read_npy_arrays(Source& source);

Entries read_npz(Source& source);
// Lists the datasets in its failure, unless the source names one.
Entries read_hdf5(Source& source);
// Fortran's unformatted records, or a raw stream.
Entries read_dump(Source& source, const Purpose& purpose, const LayoutHints& hints);

}  // namespace bsda::cli
