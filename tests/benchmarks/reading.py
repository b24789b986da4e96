"""Times how fast the tool loads each binary format: reading.py PATH_OF_BSDA. It needs h5py, and an idle machine."""

import argparse
import os
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import h5py
import numpy as np


def write_all(folder: Path, n: int) -> list[list[str]]:
    """Saves a Hermitian matrix, and returns the arguments that name each file, the .npy first."""
    a = np.random.default_rng(0).normal(size=(n, 2 * n)).view(complex)
    a = a + a.conj().T
    np.save(folder / "a.npy", a)
    np.savez(folder / "a.npz", A=a)
    np.savez_compressed(folder / "compressed.npz", A=a)
    a.tofile(folder / "stream")
    for name, order in (("record", "<"), ("record_big_endian", ">")):
        marker = np.array(a.nbytes, f"{order}i4").tobytes()
        (folder / name).write_bytes(marker + a.T.astype(a.dtype.newbyteorder(order)).tobytes() + marker)
    with h5py.File(folder / "a.h5", "w") as file:
        file["compound"], file["parts"] = a, np.stack([a.real, a.imag], axis=-1)
    names = ("a.npy", "a.npz", "record", "record_big_endian", "a.h5:/compound", "a.h5:/parts", "compressed.npz")
    return [[name] for name in names] + [["stream", "--order", "rows"]]


def load(tool: Path, folder: Path, arguments: list[str]) -> tuple[float, int]:
    """The seconds and the peak KiB until the tool has read and checked A, and refuses a B of order 1."""
    start = time.perf_counter()
    command = [str(tool), "solve", "--quiet", arguments[0], "one", *arguments[1:]]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as child:
        message = child.stderr.read() if child.stderr else ""
        peak = os.wait4(child.pid, 0)[2].ru_maxrss
    if "the sizes differ" not in message:
        raise RuntimeError(message)
    return time.perf_counter() - start, peak


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", type=Path)
    parser.add_argument("--order", type=int, default=3000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as pool:
        (Path(name) / "one").write_text("1\n")
        # In another process, since a child's peak memory starts at that of its parent.
        files = pool.submit(write_all, Path(name), given.order).result()
        runs = [min(load(given.tool.resolve(), Path(name), arguments) for _ in range(5)) for arguments in files]
    size = 16 * given.order**2
    for arguments, (seconds, peak) in zip(files, runs, strict=True):
        rate, ratio = size / seconds / 1e6, seconds / runs[0][0]
        print(f"{arguments[0]:20}{rate:6.0f} MB/s, {ratio:5.2f} times as long, peak {1024 * peak / size:.2f} matrices")
