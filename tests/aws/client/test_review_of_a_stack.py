import prodsynth
from prodsynth.aws.client.deployment import Deployment
from prodsynth.records import Override
from prodsynth.review.desk import Desk, Filter
from prodsynth.review.sources import Stack
from world import offer


def test_a_verdict_is_stored_applied_and_exported(world, monkeypatch, tmp_path):
    monkeypatch.setattr(Deployment, "wait_until_idle", lambda _: world.stack.drain())
    world.send([offer("a", 1, barcode=20)])
    source = Stack(prodsynth.connect(world.stack.name))
    desk = Desk(source)
    [doubtful] = desk.screen(Filter())["page"]
    name = doubtful["id"]
    try:
        desk.decide([Override("retitle", product_id=name, value="Norvik jug"), Override("approve", product_id=name)])
        assert Desk(source).screen(Filter())["counts"]["open"] == 0  # in a second review too
        desk.apply()
        assert source.export(tmp_path / "new.csv", "shopify") == 1
        assert "Norvik jug" in (tmp_path / "new.csv").read_text()
    finally:
        world.resources.inputs.delete("overrides/review.csv")
