"""The paper's data sets: from HPGSRN_DATA, from the cache, or from the LIBSVM collection."""

import os
import shutil
import urllib.request
from functools import lru_cache
from pathlib import Path

import hpgsrn
from hpgsrn_readers.dataset import Dataset
from hpgsrn_readers.recipe import Recipe
from hpgsrn_readers.responses import Responses, as_kind

COLLECTION = "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets"

# name: (the file's place in the collection, the degree of the monomials)
FILES = {
    "space_ga9": ("regression/space_ga_scale", 9),
    "housing7": ("regression/housing_scale", 7),
    "E2006.test": ("regression/E2006.test.bz2", None),
    "E2006.train": ("regression/E2006.train.bz2", None),
    "log1p.E2006.test": ("regression/log1p.E2006.test.bz2", None),
    "log1p.E2006.train": ("regression/log1p.E2006.train.bz2", None),
    "colon-cancer": ("binary/colon-cancer.bz2", None),
    "rcv1": ("binary/rcv1_train.binary.bz2", None),
    "news20": ("binary/news20.binary.bz2", None),
    "leu": ("binary/leu.bz2", None),
}


class NoData(Exception):
    """The message says where the file was looked for."""


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "hpgsrn")


def local(name: str) -> Path | None:
    """A file of this name, compressed or not."""
    folders = [Path(f) for f in [os.environ.get("HPGSRN_DATA")] if f] + [cache_folder()]
    paths = (folder / n for folder in folders for n in (name, name.removesuffix(".bz2")))
    return next((path for path in paths if path.is_file()), None)


def fetched(place: str, *, download: bool) -> Path:
    name = Path(place).name
    if path := local(name):
        return path
    if not download:
        raise NoData(f"{name} is not in HPGSRN_DATA")
    target = cache_folder() / name
    draft = target.with_name(f"{name}.part")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with urllib.request.urlopen(f"{COLLECTION}/{place}", timeout=30) as source:
            with draft.open("wb") as file:
                shutil.copyfileobj(source, file)
            if draft.stat().st_size < int(source.headers.get("Content-Length", 0)):
                raise OSError("the download was cut off")
        return draft.replace(target)
    except OSError as error:
        raise NoData(f"{name} is not in HPGSRN_DATA, and downloading failed: {error}") from None
    finally:
        draft.unlink(missing_ok=True)


def recipe(name: str, *, download: bool = False) -> Recipe:
    place, degree = FILES[name]
    responses: Responses = "signs" if place.startswith("binary") else "reals"
    # Table 2 used this copy of the colon data, which differs slightly from the collection's.
    if name == "colon-cancer" and local("colon.mat") and local("colon_label.mat"):
        return Recipe(responses, local("colon.mat"), labels=local("colon_label.mat"))
    return Recipe(responses, fetched(place, download=download), degree=degree)


@lru_cache(maxsize=1)
def _loaded(source: Recipe) -> Dataset:
    return source.load()


def problem(name: str, ratio: float, *, download: bool = False) -> hpgsrn.Problem:
    source = recipe(name, download=download)
    dataset = _loaded(source)
    loss = hpgsrn.Logistic if source.responses == "signs" else hpgsrn.LeastSquares
    b = as_kind(dataset.response, source.responses)
    return hpgsrn.Problem.from_ratio(dataset.A, loss(b), ratio)
