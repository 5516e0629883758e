from msgspec.structs import replace

from prodsynth.aws.offer_path.namesakes import settle_titles
from prodsynth.records import Listing, Product


def product(name, offers, title="Norvik kettle"):
    return Product(name, "Kettles", title, {}, offers=(Listing("a", "1", "", ""),) * offers, ready=True)


def test_a_title_goes_to_the_best_supported_product_and_is_handed_on(world):
    def ready(name, made):
        return (found := settle_titles(world.resources, {name: made})[name]) and found.ready

    small, large = product("new-1", 1), product("new-2", 2)
    assert ready("new-1", small) and ready("new-2", large)
    assert world.resources.queue("FUSE").depth() == 1  # the smaller one is told
    assert not ready("new-1", small)
    assert ready("new-2", replace(large, title="Another")) and ready("new-1", small)
    assert ready("new-2", large) and not ready("new-2", None) and ready("new-1", small)
    world.stack.drain()
