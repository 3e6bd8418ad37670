"""MATLAB and NumPy files, monomials, and the real data."""

import h5py
import numpy as np
import pytest
import scipy.io
from scipy import sparse
from sklearn.preprocessing import PolynomialFeatures

from hpgsrn import InputError
from hpgsrn.numerics.storage import dense
from hpgsrn_readers import limits
from hpgsrn_readers.dataset import Dataset
from hpgsrn_readers.monomials import with_monomials
from hpgsrn_readers.recipe import Recipe

A, B = np.array([[200, 0], [0, 0], [0, 3]]), np.array([1, 2, 1])


def save_v73(path, variables):
    """The layout that MATLAB's -v7.3 writes: HDF5 behind a 512-byte header, transposed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            store_v73(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def store_v73(group, name, value):
    form = "double"
    if isinstance(value, dict):
        node, form = group.create_group(name), "struct"
        for field, entry in value.items():
            store_v73(node, field, entry)
    elif isinstance(value, str):
        node, form = group.create_dataset(name, data=np.uint16([[ord(c)] for c in value])), "char"
    elif sparse.issparse(value):
        node = group.create_group(name)
        node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
        node["data"] = value.data
        node["ir"], node["jc"] = np.uint64(value.indices), np.uint64(value.indptr)
    elif np.asarray(value).dtype == object:
        home = group.file.require_group("#refs#")
        cells = [store_v73(home, str(len(home)), cell).ref for cell in value]
        node, form = group.create_dataset(name, data=[cells], dtype=h5py.ref_dtype), "cell"
    else:
        node = group.create_dataset(name, data=np.atleast_2d(value).T)
    node.attrs["MATLAB_class"] = np.bytes_(form)
    return node


def load(path, **options):
    return Recipe("reals", path, **options).load()


def require_as_saved(dataset):
    assert (dense(dataset.A) == A).all()
    assert (dataset.response == B).all()


@pytest.mark.parametrize("save", [scipy.io.savemat, save_v73])
@pytest.mark.parametrize("stored", [A * 1.0, A.astype(np.uint8), sparse.csc_array(A * 1.0)])
def test_matlab_files(tmp_path, save, stored):
    save(tmp_path / "both.mat", {"X": stored, "y": B, "lam": 0.1})
    save(tmp_path / "X.mat", {"X": stored})
    save(tmp_path / "y.mat", {"y": B[:, None]})
    require_as_saved(both := load(tmp_path / "both.mat"))
    require_as_saved(load(tmp_path / "X.mat", labels=tmp_path / "y.mat"))
    assert sparse.issparse(both.A) == sparse.issparse(stored)
    assert both.name_of(0) == "1"


@pytest.mark.parametrize("save", [scipy.io.savemat, save_v73])
def test_structs_and_cells(tmp_path, save):
    path, ids = tmp_path / "data.mat", np.array(["p", "q", "r"], object)
    save(path, {"S": {"A": sparse.csc_array(A * 1.0), "in": {"b": B}, "title": "t"}, "n": 3})
    require_as_saved(load(path))
    save(path, {"X": A, "outcome": B, "who": ids, "S": {"W": -A, "w": -B}})
    require_as_saved(plain := load(path))
    assert "the variable outcome" in plain.notes[1]
    assert "S.w would fit too" in plain.notes[1]
    save(path, {"X": A, "who": ids, "state": np.array(["ill", "well", "ill"], object)})
    assert Recipe("signs", path).load().response.tolist() == ["ill", "well", "ill"]


def test_an_unused_variable_blocks_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ENTRIES", 100)
    unused = {"big": np.zeros((9, 9, 9)), "objects": np.array([[{}, {}]] * 3), "z": np.ones(7) * 1j}
    np.savez(tmp_path / "data.npz", X=A, y=B, **unused)
    scipy.io.savemat(tmp_path / "data.mat", {"X": A, "y": B} | unused)
    require_as_saved(load(tmp_path / "data.npz"))
    require_as_saved(load(tmp_path / "data.mat"))


@pytest.mark.parametrize("compressed", [False, True])
def test_a_large_struct_is_loaded_only_if_needed(tmp_path, monkeypatch, compressed):
    names, loadmat = [], scipy.io.loadmat

    def spy(file, variable_names):
        names.extend(variable_names)
        return loadmat(file, variable_names=variable_names)

    monkeypatch.setattr(scipy.io, "loadmat", spy)
    path, large = tmp_path / "data.mat", np.zeros((1100, 1100, 2))
    cells = np.array([large, 1, 2], object)
    unused = {"junk": {"z": large}, "cells": cells}
    scipy.io.savemat(path, {"X": A, "y": B} | unused, do_compression=compressed)
    require_as_saved(load(path))
    assert names == ["X", "y"]
    scipy.io.savemat(path, {"S": {"X": A, "y": B, "z": large}}, do_compression=compressed)
    require_as_saved(load(path))
    require_as_saved(load(path, matrix="S.X", target="S.y"))


def test_matlab_version_4(tmp_path):
    scipy.io.savemat(path := tmp_path / "data.mat", {"X": A * 1.0, "y": B * 1.0}, format="4")
    require_as_saved(load(path))


def test_octaves_own_formats_name_the_way_out(tmp_path):
    with h5py.File(tmp_path / "data.h5", "w") as file:
        file["X/type"], file["X/value"] = np.bytes_("matrix"), A.T
    (tmp_path / "data.mat").write_bytes(b"Octave-1-L\0\1\0\0\0X")
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match=r"Octave.*-v7"):
            load(path)


@pytest.mark.parametrize(
    ("sizes", "message"), [("2 60000000", "60,000,000 columns"), ("60000000 2", "60,000,000 rows")]
)
def test_matrix_market_is_refused_on_its_sizes_alone(tmp_path, sizes, message):
    # To read on would be to meet the NUL byte, and another refusal.
    head = f"%%MatrixMarket matrix coordinate real general\n{sizes} 20000\n"
    (tmp_path / "A.mtx").write_text(head + "1 1 1\n" * 20000 + "\0")
    with pytest.raises(InputError, match=message):
        load(tmp_path / "A.mtx", target="1")


def test_a_matlab_object_blocks_nothing(tmp_path):
    # A table or a string is of class 17, and has flags but no dimensions.
    scipy.io.savemat(path := tmp_path / "data.mat", {"X": A, "y": B})
    path.write_bytes(path.read_bytes() + np.uint32([14, 24, 6, 8, 17, 0, 65537, 84]).tobytes())
    require_as_saved(dataset := load(path))
    assert "not read" in dataset.notes[1]


def test_npy_keeps_to_the_size_limit(tmp_path):
    with open(path := tmp_path / "A.npy", "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="80 GB; the limits are"):
        load(path, target="0")


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_a_column_can_be_the_response(tmp_path, store):
    scipy.io.savemat(path := tmp_path / "data.mat", {"data": store(np.insert(A, 1, B, 1) * 1.0)})
    require_as_saved(dataset := load(path, target="2"))
    assert [dataset.name_of(0), dataset.name_of(1)] == ["1", "3"]
    with pytest.raises(InputError, match="are 1 to 3"):
        load(path, target="0")


@pytest.mark.parametrize("store", [np.array, sparse.coo_array])
def test_matrix_market(tmp_path, store):
    scipy.io.mmwrite(path := tmp_path / "A.mtx", store(A * 1.0))
    scipy.io.mmwrite(tmp_path / "b.mtx", store(B[:, None]))
    scipy.io.mmwrite(tmp_path / "two.mtx", np.c_[-B, B])
    np.savetxt(tmp_path / "b.txt", B)
    require_as_saved(load(path, labels=tmp_path / "b.mtx"))
    require_as_saved(load(path, labels=tmp_path / "b.txt"))
    require_as_saved(load(path, labels=tmp_path / "two.mtx", target="2"))


def market(path, kind, entries):
    count = len(entries.splitlines())
    path.write_text(f"%%MatrixMarket matrix coordinate {kind}\n% a comment\n2 2 {count}\n{entries}")
    return load(path, target="2")


def test_a_symmetric_matrix_is_filled_in(tmp_path):
    dataset = market(tmp_path / "A", "real symmetric", "1 1 +1.5e+1\n2 1 -2")
    assert (dense(dataset.A).tolist(), dataset.response.tolist()) == ([[15], [-2]], [-2, 0])


@pytest.mark.parametrize(
    ("kind", "entries", "message"),
    [
        ("real general", "1 1 1\n2 2 1,5", "line 5: '2 2 1,5'"),
        ("real general", "1 1 1.0D+02", "line 4"),
        ("real general", "1 1 2 3", "line 4"),
        ("integer general", "1 1 2.5", "line 4"),
        ("real general", "3 1 2", "cannot be read"),
        ("real symmetric", "2 1 3\n1 2 3", "twice"),
        ("complex general", "1 1 2 3", "complex"),
    ],
)
def test_bad_matrix_market_is_refused(tmp_path, kind, entries, message):
    with pytest.raises(InputError, match=message):
        market(tmp_path / "A.mtx", kind, entries)


def test_numpy_files(tmp_path):
    np.savez(tmp_path / "both.npz", A, B)
    sparse.save_npz(tmp_path / "A.npz", sparse.csr_array(A))
    np.save(tmp_path / "b.npy", B)
    require_as_saved(both := load(tmp_path / "both.npz"))
    require_as_saved(load(tmp_path / "A.npz", labels=tmp_path / "b.npy"))
    assert both.name_of(0) == "0"


@pytest.mark.parametrize(
    ("variables", "message", "settled_by"),
    [
        ({"X": A, "Z": -A, "y": B}, r"X \(3 x 2\), Z \(3 x 2\).*--matrix", {"matrix": "X"}),
        ({"X": A, "y": B, "w": -B}, r"y \(3\), w \(3\).*--target", {"target": "y"}),
        ({"X": A, "is_test": B}, "marks the samples.*--target", {"target": "is_test"}),
        ({"X": A.T, "y": B}, "--transpose", {"transpose": True}),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(tmp_path, variables, message, settled_by):
    np.savez(path := tmp_path / "data.npz", **variables)
    with pytest.raises(InputError, match=message):
        load(path)
    require_as_saved(load(path, **settled_by))


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"X": A}, "--labels"),
        ({"X": A * np.nan, "y": B}, r"variable X: .*A\[0, 0\] is NaN"),
        ({"X": A * 1j, "y": B}, "variable X: .*real"),
        ({"X": np.array([print]), "y": B}, "allow_pickle=False"),
    ],
)
def test_bad_variables_are_named(tmp_path, variables, message):
    np.savez(tmp_path / "data.npz", **variables)
    with pytest.raises(InputError, match=message):
        load(tmp_path / "data.npz")


@pytest.mark.parametrize("save", [scipy.io.savemat, save_v73])
def test_a_cut_off_file_is_refused(tmp_path, save):
    save(path := tmp_path / "data.mat", {"X": A, "y": B})
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cannot be read"):
        load(path)


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize("degree", [1, 3, 4])
def test_each_monomial_has_the_name_of_its_values(store, degree):
    primes = np.array([[2.0, 3, 5], [0, 0, 1]])
    expanded = with_monomials(Dataset(store(primes), B, lambda j: str(j + 1)), degree)
    names = PolynomialFeatures(degree).fit(primes).get_feature_names_out(["x1", "x2", "x3"])
    assert expanded.name_of(0) == "(constant)"
    for j in range(1, len(names)):
        assert expanded.name_of(j) == names[j].replace(" ", "*")
        value = eval(expanded.name_of(j).replace("^", "**"), {"x1": 2, "x2": 3, "x3": 5})
        assert dense(expanded.A)[0, j] == value


@pytest.mark.parametrize(("degree", "message"), [(0, "1 or more"), (7, "GB"), (10**9, "GB")])
def test_a_degree_that_cannot_fit_is_refused_at_once(degree, message):
    with pytest.raises(InputError, match=message):
        with_monomials(Dataset(np.ones((3, 2000)), B, str), degree)


# The shapes are those of the data's own description.
@pytest.mark.parametrize(
    ("name", "shape", "needs", "options"),
    [
        ("04cars-fixed.csv", (387, 17), None, {}),
        ("Auto.csv", (392, 7), "--drop-incomplete", {"ignore": ["name"], "drop_incomplete": True}),
        ("Credit.csv", (400, 6 + 2 + 2 + 2 + 3), "--one-hot", {"ignore": ["1"], "one_hot": True}),
        ("adultCensus.mat", (45222, 11), "isTest", {"target": "12"}),
        ("diabetes.mat", (442, 10), "--matrix", {"matrix": "diabetes.x"}),
        ("well1850.mtx.gz", (1850, 712), "--labels", {"labels": "well1850_rhs1.mtx.gz"}),
        ("a1a", (1605, 119), None, {}),
        ("colon-cancer", (62, 2000), None, {}),
        ("colon.mat", (62, 2000), "--labels", {"labels": "colon_label.mat"}),
        ("crabs.mat", (80, 5), "--matrix", {"matrix": "Xtrain"}),
        ("heart_scale", (270, 13), None, {}),
        ("housing_scale", (506, 13), None, {}),
        ("leu.bz2", (38, 7129), None, {}),
        ("mushrooms", (8124, 112), None, {}),
        ("news20_multiclass.gz", (15935, 62061), None, {}),
        ("prostate.mat", (97, 8), "--matrix", {"matrix": "X", "target": "y"}),
        ("small_train.dat", (2000, 9947), None, {}),
        ("space_ga_scale", (3107, 6), None, {}),
    ],
)
def test_real_data_loads_or_says_what_it_needs(data_file, name, shape, needs, options):
    if needs:
        with pytest.raises(InputError, match=needs):
            load(data_file(name))
    options = {
        key: data_file(value) if key == "labels" else value for key, value in options.items()
    }
    assert load(data_file(name), **options).A.shape == shape
