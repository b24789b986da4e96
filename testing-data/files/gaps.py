"""Writes the HDF5 files of this folder that lack data, or have an unusual format. It needs h5py on HDF5 2."""

from pathlib import Path

import h5py
import numpy as np

folder = Path(__file__).parent
a = np.diag([2.0, 3, 4, 5]) + 0.25
b = np.full((4, 4), 0.125)


def with_entry(value, matrix=b):
    changed = matrix.copy()
    changed[2, 1] = value
    return changed


def virtual(file, name, *sources):
    layout = h5py.VirtualLayout((4, 4), float)
    for k, source in enumerate(sources):
        layout[2 * k : 2 * k + 2] = h5py.VirtualSource(*source, shape=(4, 4))[2 * k : 2 * k + 2]
    file.create_virtual_dataset(name, layout)


with h5py.File(folder / "user_block.h5", "w", userblock_size=1024) as file:
    file["A"], file["B"] = a, b
with open(folder / "user_block.h5", "r+b") as file:
    file.write(b"A header in plain text.\n" * 40)

with h5py.File(folder / "gaps.h5", "w") as file:
    file["A"], file["B"] = a, b
    lower = file.create_dataset("lower", (4, 4), float, chunks=(2, 2), compression="gzip")
    lower[:, :2], lower[2:, 2:] = b[:, :2], b[2:, 2:]
    file.create_dataset("complex_rows", (4, 4), complex, chunks=(3, 4))[:3] = b[:3] + 0j
    file.create_dataset("own_fill", (4, 4), float, fillvalue=-999)[:2] = b[:2]
    file["netcdf_fill"] = with_entry(9.969209968386869e36).astype("f4")
    file["packed"] = with_entry(-1, 8 * b).astype("i2")
    file["packed"].attrs.update(_FillValue=np.int16(-1), scale_factor=0.125)
    file.create_dataset("zero_fill", data=0 * b, fillvalue=0)
    virtual(file, "joined", (".", "B"), ("user_block.h5", "B"))
    virtual(file, "file_gone", (".", "B"), ("gone.h5", "B"))
    virtual(file, "dataset_gone", (".", "B"), (".", "gone"))
    virtual(file, "source_with_gaps", (".", "lower"), (".", "B"))
    virtual(file, "unmapped", (".", "B"))

with h5py.File(folder / "hdf5_2.h5", "w") as file:
    file["B"] = b
    for name, kind, dtype in (("A", h5py.h5t.COMPLEX_IEEE_F64LE, "c16"), ("single", h5py.h5t.COMPLEX_IEEE_F32LE, "c8")):
        dataset = h5py.h5d.create(file.id, name.encode(), kind, h5py.h5s.create_simple((4, 4)))
        dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, a.astype(dtype), mtype=kind)
