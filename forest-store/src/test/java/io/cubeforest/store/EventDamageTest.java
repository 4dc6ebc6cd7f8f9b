package io.cubeforest.store;

import io.cubeforest.cube.Cube;

/** The same damage, to a store that answers most roll-ups by a scan of its events. */
class EventDamageTest extends DamageTest {
    private static final Cube CUBE =
            Sales.cube("keep_events: true\nforest: {trees: [year/month/day/sku/country, country/day]}");

    @Override
    Cube cube() {
        return CUBE;
    }
}
