"""MATLAB and NumPy files, monomials, and the real data."""

import h5py
import numpy as np
import pytest
import scipy.io
from scipy import sparse
from sklearn.preprocessing import PolynomialFeatures

from hpgsrn import InputError
from hpgsrn_checks.files.dataset import Dataset
from hpgsrn_checks.files.monomials import with_monomials
from hpgsrn_checks.files.recipe import Recipe
from hpgsrn_checks.independent.model import dense

A, B = np.array([[200, 0], [0, 0], [0, 3]]), np.array([1, 2, 1])


def save_v73(path, variables):
    """The layout that MATLAB's -v7.3 writes: HDF5 behind a 512-byte header, transposed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if sparse.issparse(value):
                node = file.create_group(name)
                node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
                node["data"] = value.data
                node["ir"], node["jc"] = np.uint64(value.indices), np.uint64(value.indptr)
            else:
                node = file.create_dataset(name, data=np.atleast_2d(value).T)
            node.attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def load(path, **options):
    return Recipe("least-squares", path, **options).load()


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
