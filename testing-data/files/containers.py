"""Writes the HDF5, netCDF-4 and compressed .npz files of this folder. It needs NumPy, h5py and netCDF4."""

from pathlib import Path

import h5py
import netCDF4
import numpy as np

folder = Path(__file__).parent
a, b = (np.loadtxt(folder / name, dtype=str) for name in ("A_by_rows.txt", "B_by_columns.txt"))
a, b = (np.vectorize(lambda pair: complex(*map(float, pair.strip("()").split(","))))(m) for m in (a, b))
stacked = np.load(folder / "AB_stacked.npy")
dipoles = np.loadtxt(folder / "d.txt")


def parts(m):
    return np.stack([m.real, m.imag], axis=-1)


np.savez_compressed(folder / "compressed.npz", a=a, b=b, note=np.array("no matrix"))
np.savez_compressed(folder / "molecule.npz", A=stacked[0], B=stacked[1], d=dipoles.T.reshape(3, 2, 3))

with h5py.File(folder / "h5py.h5", "w") as file:
    file["kernel/A"], file["kernel/B"] = a, b
    file["single"], file["big_endian"], file["parts"] = a.astype("c8"), a.astype(">c16"), parts(a)
    file["as_fortran_writes"] = a.T
    file["imaginary_first"] = np.rec.fromarrays([a.imag, a.real], names="imag,real")
    file.create_dataset("deflated", data=a, chunks=(2, 3), compression="gzip")
    file["stacked"], file["dipoles"], file["title"] = stacked, dipoles, "no matrix"
    file.create_dataset("unwritten", (4, 4), "f8")
    file.create_dataset("huge", (10**6, 10**6), "f8", chunks=(10, 10))

with netCDF4.Dataset(folder / "netcdf4.nc", "w") as file:
    for name, length in (("n", 4), ("complex", 2)):
        file.createDimension(name, length)
    for name, m in (("A", a), ("B", b)):
        file.createVariable(name, "f8", ("n", "n", "complex"), zlib=True)[:] = parts(m)
    pair = file.createCompoundType(np.dtype([("r", "f8"), ("i", "f8")]), "pair")
    file.createVariable("compound", pair, ("n", "n"))[:] = a.view(pair.dtype)
    packed = file.createVariable("packed", "i4", ("n", "n", "complex"))
    packed.scale_factor, packed.add_offset, packed.units = 1e-9, 0.25, "eV"
    packed[:] = parts(a)
