"""What only a large run uses, the spool and the cores, must give the small run's result."""

import os

import pytest

import prodsynth
from prodsynth import api
from prodsynth.demo.sample import make_sample, write_sample
from prodsynth.local import spool
from prodsynth.local.cores import on_all_cores
from prodsynth.local.direct import synthesizing as synthesize

several_cores = pytest.mark.skipif(len(getattr(os, "sched_getaffinity", lambda _: ())(0)) < 2, reason="no forking here")


def test_the_files_are_the_same(tmp_path, monkeypatch):
    files = write_sample(make_sample(products_per_category=12), tmp_path)
    inputs = {"catalog": files.catalog, "matches": files.matches, "feeds": files.feeds}
    small = prodsynth.run(**inputs, out=tmp_path / "small")
    monkeypatch.setattr(spool, "MOST_IN_MEMORY", 0)
    monkeypatch.setattr(synthesize, "OFFERS_PER_PIECE", 7)
    monkeypatch.setattr(synthesize, "PRODUCTS_PER_PIECE", 2)
    monkeypatch.setattr(api.running, "OFFERS_WORTH_A_FORK", 0)
    large = prodsynth.run(**inputs, out=tmp_path / "large")
    assert isinstance(large.products, spool.Spool)
    assert (large.products[-1], large.products[1:3]) == (small.products[-1], small.products[1:3])
    for path in (tmp_path / "small").iterdir():
        assert (tmp_path / "large" / path.name).read_bytes() == path.read_bytes()


@several_cores
def test_results_come_in_order_from_other_processes():
    results = list(on_all_cores(lambda number: (number, os.getpid()), range(100)))
    assert [number for number, _ in results] == list(range(100))
    assert os.getpid() not in {process for _, process in results}


@several_cores
def test_a_workers_error_or_death_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(on_all_cores(lambda number: 1 / number, [1, 0]))
    with pytest.raises(prodsynth.ProdsynthError, match="killed"):
        list(on_all_cores(os._exit, [1, 1]))
